// OpenCL's buffers and images, and its ways to read and write them.
#pragma once

#include <span>

#include "cl/device.h"
#include "format/ways.h"

namespace interop::cl {

// Where an object's bytes come from: an import, host memory, or by default the driver.
struct Origin {
  Properties properties{};  // without the closing zero
  void* host = nullptr;
  std::size_t row_pitch = 0;
  std::size_t slice_pitch = 0;
};

// For importing a descriptor of that handle type into just this device.
Properties import_properties(const Device& device, cl_uint handle_type, int fd);

class Memory {
 public:
  // Check `error` after these.
  Memory(Device& device, std::size_t size, const Origin& origin = {}, cl_mem_flags flags = 0);
  Memory(Device& device, const ImageSpec& spec, const Origin& origin = {});

  Device* device;
  ImageSpec spec{};  // without a format for a buffer
  std::size_t size = 0;
  cl_int error = CL_SUCCESS;
  Owned<cl_mem> handle{nullptr, nullptr};
};

// Skips the case unless the device has images of that format and shape.
void require_image(Device& device, const ImageSpec& spec);

// Image writes cover the whole image.
void write_image(Memory& image, const Patch& patch);
void store_image(Memory& image, const Patch& patch);
Texels read_image(Memory& image, Part part);
Texels load_image(Memory& image, Part part);

inline constexpr Writer<Memory> kWrite{"copy", Use::transfer, write_image};
inline constexpr Writer<Memory> kStore{
    .name = "kernel", .use = Use::transfer, .write = store_image, .rounds = true};
inline constexpr Reader<Memory> kRead{"copy", Use::transfer, read_image};
inline constexpr Reader<Memory> kLoad{"kernel", Use::transfer, load_image};

// By an enqueued copy, or in a kernel. Writes only enqueue.
void write_buffer(Memory& buffer, std::span<const std::byte> bytes, bool in_kernel);
std::vector<std::byte> read_buffer(Memory& buffer, bool in_kernel);

}  // namespace interop::cl

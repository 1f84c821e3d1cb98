#include "cl/memory.h"

#include <algorithm>

namespace interop::cl {
namespace {

constexpr std::array<std::size_t, 3> kCorner{};

cl_mem_object_type type_of(const ImageSpec& spec) {
  if (spec.shape == Shape::d2) {
    return CL_MEM_OBJECT_IMAGE2D;
  }
  return spec.shape == Shape::d3 ? CL_MEM_OBJECT_IMAGE3D : CL_MEM_OBJECT_IMAGE2D_ARRAY;
}

std::array<std::size_t, 3> region_of(const Memory& image) {
  return {image.spec.extent.width, image.spec.extent.height, image.spec.extent.depth};
}

bool can_store_shape(const Memory& image) {
  return image.spec.shape != Shape::d3 || image.device->has("cl_khr_3d_image_writes");
}

// The same for both kernels, since a build takes far longer than a case.
std::string kernel_options(const Memory& image) {
  const ImageSpec& spec = image.spec;
  return fmt::format("-DKIND={} -DSHAPE={}{}", static_cast<int>(spec.format->layout().kind()),
                     spec.shape == Shape::d2 ? 0 : 1 + (spec.shape == Shape::d3),
                     can_store_shape(image) ? " -DSTORES" : "");
}

cl_mem_flags flags_of(const Origin& origin) {
  return CL_MEM_READ_WRITE | (origin.host != nullptr ? CL_MEM_USE_HOST_PTR : 0);
}

Properties closed(Properties properties) {
  properties.push_back(0);
  return properties;
}

// An ordinary buffer that holds a copy of `bytes`.
Memory filled(Device& device, std::span<const std::byte> bytes) {
  Memory buffer(device, bytes.size(), {.host = const_cast<std::byte*>(bytes.data())},
                CL_MEM_COPY_HOST_PTR);
  expect_result(buffer.error, "creating an ordinary buffer");
  return buffer;
}

void download(const Memory& buffer, std::byte* bytes) {
  expect_result(OPENCL(clEnqueueReadBuffer)(buffer.device->queue(), buffer.handle.get(), CL_TRUE, 0,
                                            buffer.size, bytes, 0, nullptr, nullptr),
                "clEnqueueReadBuffer");
}

void copy_bytes(const Memory& from, const Memory& to, bool in_kernel) {
  if (in_kernel) {
    from.device->run("bytes.cl", "", "copy_bytes", {static_cast<unsigned>(from.size)},
                     from.handle.get(), to.handle.get());
  } else {
    expect_result(
        OPENCL(clEnqueueCopyBuffer)(from.device->queue(), from.handle.get(), to.handle.get(), 0, 0,
                                    from.size, 0, nullptr, nullptr),
        "clEnqueueCopyBuffer");
  }
}

}  // namespace

Properties import_properties(const Device& device, cl_uint handle_type, int fd) {
  return {handle_type, static_cast<cl_ulong>(fd), kMemoryDevices,
          reinterpret_cast<cl_ulong>(device.id()), 0};
}

Memory::Memory(Device& device, std::size_t size, const Origin& origin, cl_mem_flags flags)
    : device(&device), size(size) {
  flags = flags != 0 ? flags : flags_of(origin);
  handle = {
      origin.properties.empty()
          ? OPENCL(clCreateBuffer)(device.context(), flags, size, origin.host, &error)
          : OPENCL(clCreateBufferWithProperties)(device.context(), closed(origin.properties).data(),
                                                 flags, size, origin.host, &error),
      OPENCL(clReleaseMemObject)};
}

Memory::Memory(Device& device, const ImageSpec& spec, const Origin& origin)
    : device(&device), spec(spec) {
  const cl_image_format format{spec.format->cl_order, spec.format->cl_type};
  const cl_image_desc shape{
      .image_type = type_of(spec),
      .image_width = spec.extent.width,
      .image_height = spec.extent.height,
      .image_depth = spec.shape == Shape::d3 ? spec.extent.depth : 0,
      .image_array_size = spec.shape == Shape::d2_array ? spec.extent.depth : 0,
      .image_row_pitch = origin.row_pitch,
      .image_slice_pitch = spec.shape == Shape::d2 ? 0 : origin.slice_pitch};
  handle = {origin.properties.empty() ? OPENCL(clCreateImage)(device.context(), flags_of(origin),
                                                              &format, &shape, origin.host, &error)
                                      : OPENCL(clCreateImageWithProperties)(
                                            device.context(), closed(origin.properties).data(),
                                            flags_of(origin), &format, &shape, origin.host, &error),
            OPENCL(clReleaseMemObject)};
}

void require_image(Device& device, const ImageSpec& spec) {
  require(device.lists(CL_DEVICE_IMAGE_SUPPORT, CL_TRUE), "the OpenCL device has no images");
  std::vector<cl_image_format> formats(1024);
  cl_uint count = 0;
  expect_result(
      OPENCL(clGetSupportedImageFormats)(device.context(), CL_MEM_READ_WRITE, type_of(spec),
                                         formats.size(), formats.data(), &count),
      "clGetSupportedImageFormats");
  require(std::ranges::any_of(formats,
                              [&](const cl_image_format& each) {
                                return each.image_channel_order == spec.format->cl_order &&
                                       each.image_channel_data_type == spec.format->cl_type;
                              }),
          "OpenCL lacks such images of {}", spec.format->name);
}

void write_image(Memory& image, const Patch& patch) {
  expect_result(OPENCL(clEnqueueWriteImage)(image.device->queue(), image.handle.get(), CL_TRUE,
                                            kCorner.data(), region_of(image).data(), 0, 0,
                                            patch.texels.data(), 0, nullptr, nullptr),
                "clEnqueueWriteImage");
}

void store_image(Memory& image, const Patch& patch) {
  Device& device = *image.device;
  require(can_store_shape(image), "OpenCL lacks cl_khr_3d_image_writes");
  require(!image.spec.format->layout().has(Numeric::srgb) || device.has("cl_khr_srgb_image_writes"),
          "OpenCL lacks cl_khr_srgb_image_writes");
  const Memory values = filled(device, patch.texels.for_shader().bytes());
  device.run("image.cl", kernel_options(image), "store", image.spec.extent, values.handle.get(),
             image.handle.get());
}

Texels read_image(Memory& image, Part /*part*/) {
  Texels texels(image.spec.format->layout(), image.spec.extent);
  expect_result(
      OPENCL(clEnqueueReadImage)(image.device->queue(), image.handle.get(), CL_TRUE, kCorner.data(),
                                 region_of(image).data(), 0, 0, texels.data(), 0, nullptr, nullptr),
      "clEnqueueReadImage");
  return texels;
}

Texels load_image(Memory& image, Part /*part*/) {
  Texels texels(image.spec.format->fetched_layout(Aspect::color), image.spec.extent);
  const Memory values = filled(*image.device, texels.bytes());
  image.device->run("image.cl", kernel_options(image), "load", image.spec.extent,
                    values.handle.get(), image.handle.get());
  download(values, texels.data());
  return texels;
}

void write_buffer(Memory& buffer, std::span<const std::byte> bytes, bool in_kernel) {
  copy_bytes(filled(*buffer.device, bytes), buffer, in_kernel);
}

std::vector<std::byte> read_buffer(Memory& buffer, bool in_kernel) {
  std::vector<std::byte> bytes(buffer.size);
  const Memory copy = filled(*buffer.device, bytes);
  copy_bytes(buffer, copy, in_kernel);
  download(copy, bytes.data());
  return bytes;
}

}  // namespace interop::cl

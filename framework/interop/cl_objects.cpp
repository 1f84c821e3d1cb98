#include "interop/cl_objects.h"

#include <cstdlib>

#include "format/own_formats.h"
#include "interop/mismatch.h"

namespace interop {
namespace {

struct Backing {
  std::shared_ptr<vulkan::Memory> memory;
  cl::Origin origin{};
  UniqueFd fd{};
};

Backing back_with_host_memory(vulkan::Device& device, vulkan::Needs needs) {
  constexpr auto kHandle = vk::ExternalMemoryHandleTypeFlagBits::eHostAllocationEXT;
  require(!needs.dedicated_only,
          "Vulkan wants a dedicated allocation, which host memory cannot be");
  const vk::DeviceSize alignment = std::max<vk::DeviceSize>(
      device.physical()
          .getProperties2<vk::PhysicalDeviceProperties2,
                          vk::PhysicalDeviceExternalMemoryHostPropertiesEXT>()
          .get<vk::PhysicalDeviceExternalMemoryHostPropertiesEXT>()
          .minImportedHostPointerAlignment,
      4096);
  needs.size = (needs.size + alignment - 1) / alignment * alignment;
  needs.dedicated_preferred = false;
  const std::shared_ptr<void> bytes(std::aligned_alloc(alignment, needs.size), std::free);
  needs.type_bits &=
      device.handle().getMemoryHostPointerPropertiesEXT(kHandle, bytes.get()).memoryTypeBits;
  const vk::ImportMemoryHostPointerInfoEXT imported{.handleType = kHandle,
                                                    .pHostPointer = bytes.get()};
  // The bytes must outlive the Vulkan memory that is made of them.
  return {{new vulkan::Memory(device, vulkan::memory_for(device, needs, {}, vulkan::kMappable),
                              &imported),
           [bytes](vulkan::Memory* memory) { delete memory; }},
          {.host = bytes.get()}};
}

Backing back(const ClLink& link, const vulkan::Needs& needs) {
  vulkan::Device& device = link.interop().vulkan();
  if (link.sharing() && link.transport() == ClTransport::host_memory) {
    return back_with_host_memory(device, needs);
  }
  Backing backing{
      std::make_shared<vulkan::Memory>(device, vulkan::memory_for(device, needs, link.sharing()))};
  if (link.sharing()) {
    backing.fd = backing.memory->export_fd();
    backing.origin.properties =
        cl::import_properties(link.device(), link.handle_type(), backing.fd.get());
  }
  return backing;
}

// Either direction will do: a fault in one of them is then no excuse. Wrong data refutes,
// and so does a refusal, as another layout may need more bytes.
void try_cl_layout(Interop& trial, cl::Device& device, ClTransport transport,
                   const ImageSpec& spec) {
  const auto cross = [&](bool towards_cl) {
    ClLink link(trial, device, transport, Method::host_wait);
    ClImage image(link, spec);
    image.fill_in_vulkan(0);
    link.to_cl({&image});
    if (towards_cl) {
      image.expect_in_cl(false);
      return;
    }
    image.fill_in_cl(1, false);
    link.to_vulkan({&image});
    image.expect_in_vulkan();
  };
  try {
    try {
      cross(false);
    } catch (const Mismatch&) {
      cross(true);
    }
  } catch (const Mismatch&) {
    throw;
  } catch (const Refusal&) {
    throw;
  } catch (const Failure&) {
    return;
  } catch (const Skip&) {
    return;
  }
}

// The layout of an import is implementation-defined, unless the device lists its handle type as
// assumed to be linear (OpenCL 3.0, section 4.2).
void rest_on_cl_layout(const ClLink& link, const ImageSpec& spec) {
  const ImageSpec plain{.format = &rgba8_format(),
                        .tiling = spec.tiling,
                        .shape = spec.shape,
                        .extent = {kOddExtent.width, kOddExtent.height, spec.extent.depth}};
  link.interop().require_premise(
      {fmt::format("OpenCL finds Vulkan's layout in {} with an image that is {}",
                   link.transport() == ClTransport::dma_buf ? "a dma-buf" : "an opaque fd",
                   to_string(plain)),
       [&device = link.device(), transport = link.transport(), plain](Interop& trial) {
         try_cl_layout(trial, device, transport, plain);
       }});
}

vulkan::ImageOptions options_for_cl(const ClLink& link, const ImageSpec& spec) {
  cl::require_image(link.device(), spec);
  if (link.device().lists(cl::kDeviceAssumesLinear, link.handle_type())) {
    require(spec.tiling != Tiling::optimal,
            "OpenCL takes every image of this handle type to be linear");
  } else if (link.transport() != ClTransport::host_memory) {
    rest_on_cl_layout(link, spec);
  }
  vulkan::ImageOptions options{.sharing = link.sharing()};
  if (spec.tiling == Tiling::modifier && link.sharing()) {
    options.dma_buf = DmaBufLayout{.modifier = DmaBufLayout::kLinear};
  }
  return options;
}

}  // namespace

ClImage::ClImage(ClLink& link, const ImageSpec& spec)
    : TrackedImage(link.interop(), spec, options_for_cl(link, spec)) {
  Backing backing = back(link, vulkan().needs());
  vulkan().bind(backing.memory);
  if (spec.tiling != Tiling::optimal && link.sharing()) {
    const vk::SubresourceLayout layout = vulkan().raii().getSubresourceLayout(
        {spec.tiling == Tiling::modifier ? vk::ImageAspectFlagBits::eMemoryPlane0EXT
                                         : vk::ImageAspectFlagBits::eColor});
    backing.origin.row_pitch = layout.rowPitch;
    backing.origin.slice_pitch = spec.shape == Shape::d3 ? layout.depthPitch : layout.arrayPitch;
    require(layout.offset == 0 && layout.rowPitch % spec.format->bytes == 0 &&
                (spec.shape == Shape::d2 || backing.origin.slice_pitch % layout.rowPitch == 0),
            "OpenCL cannot describe the offset and pitches that Vulkan gives the image");
  }
  interop().during("OpenCL imports the image", &facts_, [&] {
    if (const cl_int error = cl_.emplace(link.device(), spec, backing.origin).error) {
      throw Refusal("OpenCL", fmt::format("error {}", error),
                    say("creating an OpenCL image that is {} returned the OpenCL error {}",
                        to_string(spec), error));
    }
  });
  backing.fd.release();
  if ((host_ = backing.origin.host) != nullptr) {
    map();
  }
}

void ClImage::fill_in_cl(unsigned pass_number, bool in_kernel) {
  write_patch("OpenCL", in_kernel ? cl::kStore : cl::kWrite, cl(),
              pattern(spec(), pass(pass_number)));
}

void ClImage::carry_to_cl() {
  expect_in_vulkan();
  cl::write_image(cl(), {model().parts().at({}).now.texels});
}

void ClImage::carry_to_vulkan() {
  expect_in_cl(false);
  restore_in_vulkan();
}

ClBuffer::ClBuffer(ClLink& link, std::size_t size)
    : TrackedBuffer(link.interop(), size, link.sharing()) {
  Backing backing = back(link, vulkan().needs());
  vulkan().bind(memory_ = backing.memory);
  cl::expect_result(cl_.emplace(link.device(), size, backing.origin).error,
                    "creating an OpenCL buffer");
  backing.fd.release();
  if ((host_ = backing.origin.host) != nullptr) {
    map();
  }
}

void ClBuffer::fill_in_cl(unsigned pass_number, bool in_kernel) {
  const std::vector<std::byte> bytes = pattern(pass_number);
  cl::write_buffer(cl(), bytes, in_kernel);
  record_write("OpenCL", in_kernel ? "kernel" : "copy", bytes);
}

void ClBuffer::carry_to_cl() {
  expect_in_vulkan();
  cl::write_buffer(cl(), expected(), false);
}

void ClBuffer::carry_to_vulkan() {
  expect_in_cl(false);
  vulkan().upload(expected());
}

}  // namespace interop

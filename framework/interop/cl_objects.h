#pragma once

#include "interop/cl_link.h"
#include "interop/tracked_buffer.h"
#include "interop/tracked_image.h"

namespace interop {

// Both skip the case unless Vulkan and the link's device advertise such an object. An image
// with modifier tiling has the linear modifier, since OpenCL can be told of no other.
class ClImage : public TrackedImage, public ClShared {
 public:
  ClImage(ClLink& link, const ImageSpec& spec);
  ~ClImage() override { finish_and_release(); }

  void fill_in_cl(unsigned pass_number, bool in_kernel);
  void expect_in_cl(bool in_kernel) {
    expect_parts("OpenCL", in_kernel ? cl::kLoad : cl::kRead, cl());
  }

  void add_to(Cargo& cargo) override { cargo.images.push_back({&vulkan()}); }
  void carry_to_cl() override;
  void carry_to_vulkan() override;
};

class ClBuffer : public TrackedBuffer, public ClShared {
 public:
  ClBuffer(ClLink& link, std::size_t size);
  ~ClBuffer() override { finish_and_release(); }

  void fill_in_cl(unsigned pass_number, bool in_kernel);
  void expect_in_cl(bool in_kernel) {
    expect_bytes("OpenCL", in_kernel ? "kernel" : "copy", cl::read_buffer(cl(), in_kernel));
  }
  [[nodiscard]] UniqueFd export_fd() const { return memory_->export_fd(); }

  void add_to(Cargo& cargo) override { cargo.buffers.push_back({&vulkan()}); }
  void carry_to_cl() override;
  void carry_to_vulkan() override;

 private:
  std::shared_ptr<vulkan::Memory> memory_;
};

// Vulkan writes and OpenCL reads, or the reverse over stale contents. Vulkan holds the object
// before and after. The second pass shows a copy that either side keeps of the first.
template <typename Object>
void cross_with_cl(ClLink& link, Object& object, bool towards_cl, bool in_kernel,
                   unsigned first_pass = 0) {
  for (const unsigned pass : {first_pass, first_pass + 2}) {
    object.fill_in_vulkan(pass);
    link.to_cl({&object});
    towards_cl ? object.expect_in_cl(in_kernel) : object.fill_in_cl(pass + 1, in_kernel);
    link.to_vulkan({&object});
    object.expect_in_vulkan();
  }
}

}  // namespace interop

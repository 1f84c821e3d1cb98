#include "checks/races.h"

#include "checks/directions.h"
#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "interop/delay.h"
#include "interop/mismatch.h"
#include "vulkan/queue.h"

namespace interop {
namespace {

// A race can be lost by luck, so each is run a few times.
constexpr unsigned kTries = 3;

}  // namespace

void slow_vulkan_writer(Interop& interop, const ImageSource& source) {
  const auto owner = source.make(interop, rgba8_format(), kOddExtent);
  GlImage& image = *owner;
  round_trip(image);  // compiles the shaders, which would otherwise delay the reader
  VulkanDelay delay(interop);
  for (unsigned race = 0; race < kTries; ++race) {
    delay.record();
    cross_to_gl(image, 2 + race);
    image.hand_to_vulkan();
  }
}

void slow_gl_writer(Interop& interop, const ImageSource& source) {
  const auto owner = source.make(interop, rgba8_format(), kOddExtent);
  GlImage& image = *owner;
  cross_to_vulkan(image);
  GlDelay delay(interop);
  for (unsigned race = 0; race < kTries; ++race) {
    image.hand_to_gl();
    delay.record();
    image.fill(gl::kDraw, 2 + race);  // an upload might not queue behind the delay
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  }
}

void slow_vulkan_reader(Interop& interop, const ImageSource& source) {
  const auto owner = source.make(interop, rgba8_format(), kOddExtent);
  GlImage& image = *owner;
  vulkan::Image copy(interop.vulkan(), {.format = &rgba8_format()});
  copy.allocate();
  cross_to_vulkan(image);
  VulkanDelay delay(interop);
  for (unsigned race = 0; race < kTries; ++race) {
    const Reference before = image.model().parts().at({}).now;
    delay.record();
    vulkan::copy_image(image.vulkan(), copy);
    image.hand_to_gl();
    image.fill_in_gl(2 + race);
    image.hand_to_vulkan();
    expect_texels(interop, {"Vulkan", "the image before GL's turn"}, vulkan::download(copy, {}),
                  before);
    image.expect_in_vulkan();
  }
}

void slow_gl_reader(Interop& interop, const ImageSource& source) {
  const auto owner = source.make(interop, rgba8_format(), kOddExtent);
  GlImage& image = *owner;
  gl::Texture copy(interop.gl(), image.spec());
  const auto width = static_cast<GLint>(image.spec().extent.width);
  const auto height = static_cast<GLint>(image.spec().extent.height);
  cross_to_vulkan(image);
  GlDelay delay(interop);
  image.fill_in_vulkan(2);
  for (unsigned race = 0; race < kTries; ++race) {
    const Reference before = image.model().parts().at({}).now;
    image.hand_to_gl();
    delay.record();
    {
      const gl::Framebuffer from(image.gl());
      const gl::Framebuffer to(copy);
      glBindFramebuffer(GL_READ_FRAMEBUFFER, from.name());
      glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    }
    image.hand_to_vulkan();
    image.fill_in_vulkan(3 + race);
    interop.vulkan().queue().finish();
    expect_texels(interop, {"GL", "the image before Vulkan's turn"}, gl::read_pixels(copy, {}),
                  {before.texels, std::vector<std::uint8_t>(before.texels.count(), 1)});
  }
}

}  // namespace interop

#include "scenes/painters.h"

#include "gl/framebuffer.h"
#include "gl/program.h"
#include "vulkan/passes.h"

namespace interop::scenes {
namespace {

// Draws triangles whose vertices are `attributes` vectors of four floats.
void draw_triangles(const gl::Buffer& vertices, unsigned attributes, std::size_t count) {
  const gl::Bound bound(GL_ARRAY_BUFFER, vertices);
  for (unsigned i = 0; i < attributes; ++i) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes the offset as a pointer
    const auto* offset = reinterpret_cast<const void*>(std::uintptr_t{16} * i);
    glVertexAttribPointer(i, 4, GL_FLOAT, GL_FALSE, static_cast<GLsizei>(16 * attributes), offset);
    glEnableVertexAttribArray(i);
  }
  glDrawArrays(GL_TRIANGLES, 0, static_cast<GLsizei>(count));
  for (unsigned i = 0; i < attributes; ++i) {
    glDisableVertexAttribArray(i);
  }
  vertices.context().check_errors("drawing the frame");
}

template <typename Element>
gl::Buffer buffer_of(gl::Context& context, const std::vector<Element>& elements) {
  const auto bytes = std::as_bytes(std::span(elements));
  return {context, bytes.size(), bytes.data()};
}

}  // namespace

void animate(vulkan::Image& target, std::uint32_t frame) {
  target.require(Use::storage);
  target.transition(vk::ImageLayout::eGeneral);
  vulkan::push(target.device(), frame);
  vulkan::dispatch(target.device(), "animate.comp",
                   {.storage = target.view(vk::ImageViewType::e2D, target.range({}))},
                   target.spec().extent);
}

void render(vulkan::Image& target, vulkan::Image& depth, const Scene& scene) {
  const vulkan::Staging vertices =
      target.device().queue().stage(std::as_bytes(std::span(scene.vertices)));
  vulkan::RenderPass pass({.color = &target, .depth_stencil = &depth});
  pass.clear(Aspect::color, vk::ClearColorValue(scene.background), {}, target.spec().extent);
  pass.clear(Aspect::depth, vk::ClearDepthStencilValue{1, 0}, {}, target.spec().extent);
  pass.use({.vertex = "scene.vert",
            .fragment = "scene.frag",
            .depth = vulkan::DepthMode::test_and_write},
           {.buffer = vertices.range});
  vulkan::push(target.device(), scene.transform);
  pass.draw(scene.vertices.size());
}

void render(const gl::Texture& target, const gl::Texture& depth, const Scene& scene) {
  const gl::Framebuffer framebuffer(target);
  framebuffer.add(depth);
  const GLfloat far = 1;
  glClearBufferfv(GL_COLOR, 0, scene.background.data());
  glClearBufferfv(GL_DEPTH, 0, &far);
  const gl::Program program(target.context(), {.shader = "scene.frag", .vertex = "scene.vert"});
  glUniformMatrix4fv(program.location("transform"), 1, GL_FALSE, scene.transform.data());
  const gl::Enabled depth_test(GL_DEPTH_TEST);
  glDepthFunc(GL_LEQUAL);
  draw_triangles(buffer_of(target.context(), scene.vertices), 2, scene.vertices.size());
}

void draw(const gl::Texture& target, const Sprite& sprite, const gl::Texture& texture,
          const gl::Buffer* corners) {
  const gl::Framebuffer framebuffer(target);
  const gl::Program program(target.context(), {.shader = "sprite.frag", .vertex = "sprite.vert"});
  program.set("size", target.spec().extent.width, target.spec().extent.height);
  glUniform1f(program.location("opacity"), sprite.opacity.value_or(1));
  const gl::Enabled blend(GL_BLEND, sprite.opacity.has_value());
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  texture.bind_for_sampling();
  if (corners != nullptr) {
    draw_triangles(*corners, 1, sprite.corners.size());
  } else {
    draw_triangles(buffer_of(target.context(), sprite.corners), 1, sprite.corners.size());
  }
}

void draw_over(const Value& background, const gl::Texture& target, const Sprite& sprite,
               const gl::Texture& texture, const gl::Buffer* corners) {
  {
    const gl::Framebuffer framebuffer(target);
    const Texels color(shader_layout(ShaderKind::floating), {}, background);
    glClearBufferfv(GL_COLOR, 0, reinterpret_cast<const GLfloat*>(color.data()));
  }
  draw(target, sprite, texture, corners);
}

void draw_over_black(vulkan::Image& target, const Sprite& sprite, vulkan::Image& texture) {
  const vulkan::Staging corners =
      target.device().queue().stage(std::as_bytes(std::span(sprite.corners)));
  const Extent extent = target.spec().extent;
  texture.require(Use::sample);
  texture.transition(vk::ImageLayout::eShaderReadOnlyOptimal);
  vulkan::RenderPass pass({.color = &target});
  pass.clear(Aspect::color, vk::ClearColorValue(std::array<float, 4>{}), {}, extent);
  pass.use({.vertex = "quad.vert", .fragment = "quad.frag"},
           {.buffer = corners.range,
            .sampled = texture.view(vk::ImageViewType::e2D, texture.range({}))});
  vulkan::push(target.device(), std::array<std::uint32_t, 2>{extent.width, extent.height});
  pass.draw(sprite.corners.size());
}

}  // namespace interop::scenes

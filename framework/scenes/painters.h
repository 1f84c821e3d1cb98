// Draws what reference.h describes, on the devices.
#pragma once

#include "gl/buffer.h"
#include "gl/texture.h"
#include "scenes/reference.h"
#include "vulkan/image.h"

namespace interop::scenes {

// The targets are RGBA8, and the depth images D16.
void animate(vulkan::Image& target, std::uint32_t frame);
void render(vulkan::Image& target, vulkan::Image& depth, const Scene& scene);
void render(const gl::Texture& target, const gl::Texture& depth, const Scene& scene);

// Takes the sprite's corners from `corners`, if there is such a buffer.
void draw(const gl::Texture& target, const Sprite& sprite, const gl::Texture& texture,
          const gl::Buffer* corners = nullptr);
// Clears the target first.
void draw_over(const Value& background, const gl::Texture& target, const Sprite& sprite,
               const gl::Texture& texture, const gl::Buffer* corners = nullptr);

// Clears the target first, and does not blend.
void draw_over_black(vulkan::Image& target, const Sprite& sprite, vulkan::Image& texture);

}  // namespace interop::scenes

// The workloads' frames, as the CPU draws them. All are RGBA8 with a slack for each pixel.
#pragma once

#include <array>
#include <vector>

#include "format/compare.h"

namespace interop::scenes {

// What shaders/vulkan/animate.comp writes, which may round.
Reference animation(Extent extent, std::uint32_t frame);

struct Vertex {
  std::array<float, 4> position;
  std::array<float, 4> color;
};

// Flat-coloured triangles over a background, seen without perspective.
struct Scene {
  std::vector<Vertex> vertices;
  std::array<float, 16> transform;  // by columns, into x and y from -1 to 1 and z from 0 to 1
  std::array<float, 4> background;
};

// A turning cube and a sheet that cuts through it. Every colour changes with every frame.
Scene cube_scene(std::uint32_t frame);

// With a depth test. Pixels that an edge or a tie in depth leaves open get a slack of 1.
Reference rasterize(const Scene& scene, Extent extent);

// A corner in pixels, and the texel that lies there.
struct Corner {
  float x, y, u, v;
};

// Textured triangles, blended by the texture's alpha times `opacity`; without one, not blended.
struct Sprite {
  std::vector<Corner> corners;
  std::optional<float> opacity{};
};

Sprite rectangle(Offset at, Extent extent, std::optional<float> opacity);
Reference flat_picture(Extent extent, const Value& color);
// Each corner's texel must be the same whole number of pixels away from it.
void draw(Reference& target, const Sprite& sprite, const Reference& texture);

}  // namespace interop::scenes

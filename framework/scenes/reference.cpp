#include "scenes/reference.h"

#include <algorithm>
#include <cmath>

#include "format/own_formats.h"

namespace interop::scenes {
namespace {

constexpr double kStep = 1.0 / 255;
// Both APIs guarantee four bits of sub-pixel precision, and either end of an edge may move.
constexpr double kEdgeMargin = 1.0 / 8;
// Sixteen bits of depth, interpolated from corners that have moved that much.
constexpr double kDepthMargin = 0.01;
constexpr Value kUndecided{1, 1, 1, 1};

struct Point {
  double x, y, z;
};

// Calls `visit(index, z, certain)` for each pixel that the triangle may cover.
template <typename Visit>
void scan(const std::array<Point, 3>& p, const Texels& target, Visit visit) {
  const auto edge = [&](unsigned i, double x, double y) {
    const Point& from = p.at((i + 1) % 3);
    const Point& to = p.at((i + 2) % 3);
    return (to.x - from.x) * (y - from.y) - (to.y - from.y) * (x - from.x);
  };
  const double area = edge(0, p[0].x, p[0].y);
  std::array<double, 3> per_pixel{};  // turns an edge's value into a distance, positive inside
  for (unsigned i = 0; i < 3; ++i) {
    per_pixel[i] = std::copysign(1, area) / std::hypot(p[(i + 1) % 3].x - p[(i + 2) % 3].x,
                                                       p[(i + 1) % 3].y - p[(i + 2) % 3].y);
  }
  const auto span = [](std::initializer_list<double> ends, unsigned size) {
    return std::pair(static_cast<unsigned>(std::clamp(std::min(ends) - 1, 0.0, 1.0 * size)),
                     static_cast<unsigned>(std::clamp(std::max(ends) + 2, 0.0, 1.0 * size)));
  };
  const auto [left, right] = span({p[0].x, p[1].x, p[2].x}, target.extent().width);
  const auto [top, bottom] = span({p[0].y, p[1].y, p[2].y}, target.extent().height);
  // The depth of a triangle that is seen nearly edge-on changes too fast to predict.
  const double slope =
      std::hypot((p[1].z - p[0].z) * (p[2].y - p[0].y) - (p[2].z - p[0].z) * (p[1].y - p[0].y),
                 (p[2].z - p[0].z) * (p[1].x - p[0].x) - (p[1].z - p[0].z) * (p[2].x - p[0].x)) /
      std::abs(area);
  const bool steep = !(slope * kEdgeMargin < kDepthMargin / 2);
  for (unsigned y = top; y < bottom; ++y) {
    for (unsigned x = left; x < right; ++x) {
      const std::array e{edge(0, x + 0.5, y + 0.5), edge(1, x + 0.5, y + 0.5),
                         edge(2, x + 0.5, y + 0.5)};
      const double inside =
          std::min({e[0] * per_pixel[0], e[1] * per_pixel[1], e[2] * per_pixel[2]});
      if (inside > -kEdgeMargin) {
        const double z = steep ? std::min({p[0].z, p[1].z, p[2].z})
                               : (e[0] * p[0].z + e[1] * p[1].z + e[2] * p[2].z) / area;
        visit(target.index_of({x, y}), z, inside > kEdgeMargin && !steep);
      }
    }
  }
}

Value to_value(const std::array<float, 4>& color) {
  return {color[0], color[1], color[2], color[3]};
}

std::array<float, 4> changing_color(unsigned index, std::uint32_t frame) {
  const auto channel = [&](unsigned by_index, unsigned by_frame) {
    return static_cast<float>((index * by_index + frame * by_frame + by_frame) % 256) / 255;
  };
  return {channel(97, 37), channel(53, 101), channel(29, 67), 1};
}

void add_quad(Scene& scene, const std::array<std::array<float, 4>, 4>& corners,
              const std::array<float, 4>& color) {
  for (const unsigned i : {0, 1, 2, 2, 1, 3}) {
    scene.vertices.push_back({corners.at(i), color});
  }
}

}  // namespace

Reference animation(Extent extent, std::uint32_t frame) {
  Reference picture = flat_picture(extent, {});
  Texels& texels = picture.texels;
  for (std::size_t i = 0; i < texels.count(); ++i) {
    const Offset at = texels.offset_of(i);
    const std::uint32_t mixed = (at.x * 0x9E3779B1U) ^ (at.y * 0x85EBCA77U);
    const std::uint32_t bits = (mixed ^ mixed >> 15) + frame * 0x61C88647U;
    for (unsigned c = 0; c < 4; ++c) {
      texels.data(i)[c] = static_cast<std::byte>(bits >> 8 * c);
    }
  }
  return picture;
}

Scene cube_scene(std::uint32_t frame) {
  const float yaw = 0.4F + 0.031F * static_cast<float>(frame % 4096);
  const float pitch = 0.5F + 0.017F * static_cast<float>(frame % 4096);
  const float cy = std::cos(yaw) / 2;
  const float sy = std::sin(yaw) / 2;
  const float cp = std::cos(pitch);
  const float sp = std::sin(pitch);
  Scene scene{.transform = {cy, sy * sp, -sy * cp / 2, 0, 0, cp / 2, sp / 4, 0, sy, -cy * sp,
                            cy * cp / 2, 0, 0, 0, 0.5F, 1},
              .background = changing_color(7, frame)};
  for (unsigned face = 0; face < 6; ++face) {
    std::array<std::array<float, 4>, 4> corners{};
    for (unsigned i = 0; i < 4; ++i) {
      corners[i] = {1, 1, 1, 1};
      corners[i].at(face / 2) = face % 2 == 0 ? 1 : -1;
      corners[i].at((face / 2 + 1) % 3) = i % 2 == 0 ? 1 : -1;
      corners[i].at((face / 2 + 2) % 3) = i / 2 == 0 ? 1 : -1;
    }
    add_quad(scene, corners, changing_color(face, frame));
  }
  add_quad(scene,
           {{{-1.7F, -0.6F, 0.2F, 1},
             {1.7F, -0.6F, -0.2F, 1},
             {-1.7F, 0.6F, 0.2F, 1},
             {1.7F, 0.6F, -0.2F, 1}}},
           changing_color(6, frame));
  return scene;
}

Reference flat_picture(Extent extent, const Value& color) {
  // The slack is a picture too, so it counts in steps.
  return {.texels = Texels(rgba8_format().layout(), extent, color),
          .slack = Texels(rgba8_format().layout(), extent, {kStep, kStep, kStep, kStep})};
}

Reference rasterize(const Scene& scene, Extent extent) {
  Reference picture = flat_picture(extent, to_value(scene.background));
  // For each pixel, the nearest triangle that surely covers it, and the nearest of all the others.
  std::vector<double> nearest(extent.count(), 2);
  std::vector<double> rival(extent.count(), 3);
  for (std::size_t first = 0; first < scene.vertices.size(); first += 3) {
    std::array<Point, 3> points{};
    for (unsigned i = 0; i < 3; ++i) {
      std::array<double, 3> clip{};
      for (unsigned k = 0; k < 12; ++k) {
        clip.at(k % 3) += double{scene.transform.at(k / 3 * 4 + k % 3)} *
                          scene.vertices[first + i].position.at(k / 3);
      }
      points[i] = {(clip[0] + 1) * extent.width / 2, (clip[1] + 1) * extent.height / 2, clip[2]};
    }
    const Texels color(picture.texels.layout(), {}, to_value(scene.vertices[first].color));
    scan(points, picture.texels, [&](std::size_t index, double z, bool certain) {
      if (certain && z < nearest[index]) {
        std::swap(z, nearest[index]);
        std::copy_n(color.data(), 4, picture.texels.data(index));
      }
      rival[index] = std::min(rival[index], z == 2 ? 3 : z);
    });
  }
  for (std::size_t i = 0; i < extent.count(); ++i) {
    if (rival[i] < nearest[i] + kDepthMargin) {
      picture.slack->set(i, kUndecided);
    }
  }
  return picture;
}

Sprite rectangle(Offset at, Extent extent, std::optional<float> opacity) {
  Sprite sprite{.opacity = opacity};
  for (const unsigned i : {0, 1, 2, 2, 1, 3}) {
    const auto u = static_cast<float>(i % 2 == 0 ? 0 : extent.width);
    const auto v = static_cast<float>(i < 2 ? 0 : extent.height);
    sprite.corners.push_back({static_cast<float>(at.x) + u, static_cast<float>(at.y) + v, u, v});
  }
  return sprite;
}

void draw(Reference& target, const Sprite& sprite, const Reference& texture) {
  // A pixel on the edge between two of the triangles is covered by exactly one of them.
  enum Cover : std::uint8_t { kNone, kPerhaps, kSurely };
  std::vector<Cover> covers(target.texels.count());
  const auto& c = sprite.corners;
  for (std::size_t i = 0; i < c.size(); i += 3) {
    scan({{{c[i].x, c[i].y, 0}, {c[i + 1].x, c[i + 1].y, 0}, {c[i + 2].x, c[i + 2].y, 0}}},
         target.texels, [&](std::size_t index, double /*z*/, bool certain) {
           covers[index] = certain || covers[index] != kNone ? kSurely : kPerhaps;
         });
  }
  for (std::size_t i = 0; i < covers.size(); ++i) {
    if (covers[i] == kPerhaps) {
      target.slack->set(i, kUndecided);
    } else if (covers[i] == kSurely) {
      const Offset at = target.texels.offset_of(i);
      const std::size_t from =
          texture.texels.index_of({at.x + static_cast<unsigned>(std::lround(c[0].u - c[0].x)),
                                   at.y + static_cast<unsigned>(std::lround(c[0].v - c[0].y))});
      Value color = texture.texels.value(from);
      Value slack = texture.slack ? texture.slack->value(from) : Value{};
      const double alpha = sprite.opacity ? color[3] *= *sprite.opacity : 1;
      const Value under = target.texels.value(i);
      for (unsigned k = 0; k < 4; ++k) {
        color[k] = std::lerp(under[k], color[k], alpha);
        // Blending may work at the target's precision, and round the factor, each product and the
        // sum.
        slack[k] += sprite.opacity ? 3 * kStep : kStep;
      }
      target.texels.set(i, color);
      target.slack->set(i, slack);
    }
  }
}

}  // namespace interop::scenes

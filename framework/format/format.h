// One row of formats.csv.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/texel_layout.h"

namespace interop {

enum class Api { gl, gles, cl };
inline constexpr std::array kGlApis{Api::gl, Api::gles};

std::string_view name_of(Api api);

enum class Aspect { color, depth, stencil, luma, chroma };

// One aspect of a format, laid out as Vulkan copies it to a buffer.
struct Plane {
  Aspect aspect = Aspect::color;
  TexelLayout layout;
};

// The one plane of a compressed format holds its blocks, as 32-bit words.
struct Compression {
  enum class Scheme {
    bc1_rgb,
    bc1_rgba,
    bc2,
    bc3,
    bc4,
    bc5,
    bc6h,
    bc7,
    etc2_rgb,
    etc2_rgb_a1,
    etc2_rgba,
    eac_r,
    eac_rg,
    astc
  };

  Scheme scheme = Scheme::bc1_rgb;
  Numeric numeric = Numeric::unorm;
  unsigned width = 4;
  unsigned height = 4;
};

// What a context must have: all the versions ("ES3.2") and extensions of any one alternative.
// With no alternative, the API rules the use out.
struct Requirement {
  std::vector<std::vector<std::string>> alternatives;

  [[nodiscard]] bool possible() const { return !alternatives.empty(); }
};

// Reads "core", "no", or alternatives such as "ES3.2|EXT_a+EXT_b". Throws std::invalid_argument.
Requirement parse_requirement(std::string_view text);
std::string to_string(const Requirement& requirement);

struct GlSupport {
  Requirement texture;
  Requirement render;
  Requirement filter;
  Requirement image;
};

struct GlFormat {
  std::string name;  // of the internal format, without "GL_"
  std::uint32_t internal_format = 0;
  std::uint32_t format = 0;
  std::uint32_t type = 0;
  TexelLayout
      transfer;  // texels in client memory of that format and type, for a format with one plane
};

struct Format {
  std::string name;  // Vulkan's, without "VK_FORMAT_"
  std::uint32_t vk_format = 0;
  unsigned bytes = 0;  // of a texel or a block
  std::vector<Plane> planes;
  std::optional<Compression> compression;
  GlFormat gl;
  bool open_bit_order = false;  // GL may store the channels in another order: docs/formats.md
  GlSupport on_gl;
  GlSupport on_gles;
  std::uint32_t drm_fourcc = 0;
  std::uint32_t padded_fourcc = 0;  // the same bits, with unused ones in the place of alpha
  std::string padded_name;
  std::uint32_t cl_order = 0;  // 0 if OpenCL has no name for the format
  std::uint32_t cl_type = 0;

  [[nodiscard]] const GlSupport& support(Api api) const { return api == Api::gl ? on_gl : on_gles; }
  [[nodiscard]] bool has(Aspect aspect) const;
  [[nodiscard]] const TexelLayout& layout(Aspect aspect = Aspect::color) const;
  // What a shader gets from an aspect. Of depth and stencil, only red is defined.
  [[nodiscard]] TexelLayout fetched_layout(Aspect aspect) const;
  // Whether GL or GLES has a name for it. The others can cross only as a dma-buf.
  [[nodiscard]] bool named_in_gl() const {
    return on_gl.texture.possible() || on_gles.texture.possible();
  }
  // Uncompressed colour: a format of the main matrix.
  [[nodiscard]] bool plain() const { return has(Aspect::color) && !compression; }
};

}  // namespace interop

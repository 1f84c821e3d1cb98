// A sequence of operations on a few images and buffers. docs/sequences.md describes its text.
#pragma once

#include <array>
#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "format/format_table.h"
#include "format/image_spec.h"
#include "interop/method.h"
#include "vulkan/creation.h"

namespace interop::sequences {

struct Operation;

// Each is 0 unless a step gives it.
enum class Arg {
  level,
  layer,
  x,
  y,
  width,
  height,
  offset,
  size,
  from_level,
  from_layer,
  from_x,
  from_y,
  from_offset,
  data,
  masked,
  tone,
  states,  // a bit for each state of the operation's family
  // These are 0 or 1.
  stencil,
  fresh,
  each_sample,
  commands,
  flip,
  zoom,
  alone,
  left_bound,
  second_slot,
  level_range,
  amid_state,
  pending,
};
inline constexpr std::array<std::string_view, 29> kArgNames{
    "level",       "layer",       "x",           "y",          "width",  "height",
    "offset",      "size",        "from_level",  "from_layer", "from_x", "from_y",
    "from_offset", "data",        "masked",      "tone",       "states", "stencil",
    "fresh",       "each_sample", "commands",    "flip",       "zoom",   "alone",
    "left_bound",  "second_slot", "level_range", "amid_state", "pending"};

// How an image crosses as a dma-buf behind an EGL image.
struct DmaBuf {
  enum class Allocator { vulkan, gl, gbm };
  enum class Target { texture, storage, renderbuffer };

  Allocator by = Allocator::vulkan;
  Target as = Target::texture;
  bool padded = false;  // EGL is told that alpha is unused bits
  // With neither, the script runs with each modifier that both sides list.
  std::optional<std::uint64_t> modifier{};
  bool one_modifier = false;  // the first of those, and a tiled one if there is any

  // GL makes an immutable texture for export.
  [[nodiscard]] bool immutable() const { return as == Target::storage || by == Allocator::gl; }
};
inline constexpr std::array<std::string_view, 3> kAllocatorWords{"vulkan", "gl", "gbm"};
inline constexpr std::array<std::string_view, 3> kTargetWords{"texture", "storage", "renderbuffer"};

struct Declaration {
  std::string name;
  ImageSpec spec{};  // of a buffer: one row of bytes
  bool buffer = false;
  std::optional<Side> only_in{};  // for an object that is not shared
  std::optional<DmaBuf> dma_buf{};
  const vulkan::Creation* creation = &vulkan::kAsSpecified;

  [[nodiscard]] bool padded() const { return dma_buf && dma_buf->padded; }
  [[nodiscard]] bool is_renderbuffer() const {
    return dma_buf && dma_buf->as == DmaBuf::Target::renderbuffer;
  }
  [[nodiscard]] bool shared() const { return !only_in; }
  // As in a script and in a case's name: "2d", "2d_array", "3d", "cube", "2d_ms4" or "buffer".
  [[nodiscard]] std::string_view shape() const;
};

Declaration declare_buffer(std::string name, unsigned size);
// False if no shape has that name.
bool set_shape(ImageSpec& spec, std::string_view name);

struct Step {
  enum class Kind { declare, operate, hand_over, signal, wait, delay, remove, repeat, end };

  Kind kind = Kind::operate;
  const Operation* operation = nullptr;
  std::vector<std::string> objects{};  // of an operation: its object, and then any source
  std::array<unsigned, kArgNames.size()> arguments{};
  Declaration declared{};
  Side side = Side::gl;  // that gets a handover, or that signals, waits or is late
  Manner manner = Manner::plain;
  unsigned rounds = 0;

  unsigned& operator[](Arg arg) { return arguments.at(static_cast<std::size_t>(arg)); }
  unsigned operator[](Arg arg) const { return arguments.at(static_cast<std::size_t>(arg)); }
};

struct Script {
  Api api = Api::gl;
  std::uint32_t seed = 0;          // of the data
  std::optional<Method> method{};  // by default the best for its objects
  std::vector<Step> steps{};

  [[nodiscard]] Script header() const { return {api, seed, method}; }
};

// The formats that scripts may use. They are ours, so that no table changes what a name means.
const FormatTable& script_formats();

}  // namespace interop::sequences

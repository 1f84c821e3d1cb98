// The table of operations. An entry gets its named cases and its place in sequences by being here.
#pragma once

#include <functional>
#include <span>

#include "format/ways.h"
#include "sequences/script.h"
#include "twins/state.h"

namespace interop::sequences {

class Call;

// A set of an enumeration's values.
template <typename Enum>
class Set {
 public:
  constexpr Set() = default;
  constexpr Set(std::initializer_list<Enum> members) {
    for (const Enum member : members) {
      bits_ |= std::uint64_t{1} << static_cast<unsigned>(member);
    }
  }

  [[nodiscard]] constexpr bool has(Enum member) const {
    return (bits_ >> static_cast<unsigned>(member) & 1U) != 0;
  }
  constexpr Set operator|(Set more) const {
    more.bits_ |= bits_;
    return more;
  }

 private:
  std::uint64_t bits_ = 0;
};

using Args = Set<Arg>;

// What an operation asks of its objects. validity.cpp says what each means.
enum class Limit {
  shared,
  memory_object,
  egl_image,
  respecifiable,
  not_renderbuffer,
  padded,
  immutable,
  exact_format,
  every_usage,
  roomy,
  rgba8,
  color,
  depth_stencil,
  depth,
  one_aspect,
  two_aspects,
  one_sample,
  one_level,
  plain_2d,
  flat,
  layered,
  not_3d,
  not_cube,
  normalized,
  not_integer,
  unsigned_integer,
  not_srgb,
  blendable,
  packable,
  castable,
  next_level,
  mask_of_color,
  resolvable,
  first_layer_with_3d,
  // With a source.
  same_format,
  same_bits,
  convertible,
  same_samples,
  source_one_sample,
  source_samples,
  source_2d,
  other_object,
  same_target,
};
using Limits = Set<Limit>;

enum class Operand { none, image, buffer };
enum class Effect { writes, reads, other };
// What must have been written for the operation's result to be known.
enum class Input { anything, one_color, draw_commands, exact };

// The fixed sequences draw only on the entries of this edition, so that their names keep their
// meaning. A new entry gets a later one.
inline constexpr unsigned kFixedEdition = 1;

// Whether any context of the API can meet the requirement.
bool exists_in(std::string_view needs, Api api);

struct Operation {
  std::string name;           // "gl." or "vk." says who must hold its objects
  std::string_view commands;  // that it stands for, for the docs
  Operand object = Operand::image;
  Operand source = Operand::none;
  Effect effect = Effect::writes;
  // Without `layer` it covers every layer, and without `x` the whole level.
  Args arguments{};
  Limits limits{};
  std::string_view needs = "core";  // of GL, in the notation of formats.csv
  Use use = Use::transfer;
  Use source_use = Use::transfer;
  // For a buffer, in bytes.
  unsigned unit = 1;
  unsigned alignment = 1;
  unsigned largest = ~0U;
  Input input = Input::anything;
  bool copies_renderbuffers = false;
  bool may_race = true;  // or else a lost race would send the device outside its memory
  bool twin = false;     // its cases are in the group of that name, and in no other
  bool common = false;   // applications use it all the time, and so do sequences
  unsigned edition = kFixedEdition;
  const twins::Family* family = nullptr;  // whose states it takes
  std::function<void(Call&)> run{};

  [[nodiscard]] Side side() const { return name.starts_with("gl.") ? Side::gl : Side::vulkan; }
  // Whether it only changes how GL reaches the object.
  [[nodiscard]] bool leaves_contents() const { return limits.has(Limit::shared); }
  // Whether it needs GL's internal format to be the table's, which an EGL image's need not be.
  [[nodiscard]] bool needs_exact_format(Use its_use) const {
    return its_use == Use::transfer || its_use == Use::storage || limits.has(Limit::exact_format) ||
           limits.has(Limit::immutable);
  }
  [[nodiscard]] bool exists_in(Api api) const { return sequences::exists_in(needs, api); }
};

inline constexpr Args kLevel{Arg::level, Arg::stencil};
inline constexpr Args kRectangle{Arg::x, Arg::y, Arg::width, Arg::height};
inline constexpr Args kBox = kLevel | kRectangle | Args{Arg::layer};
inline constexpr Args kFromLayer{Arg::from_level, Arg::from_layer};
inline constexpr Args kFromBox = kFromLayer | Args{Arg::from_x, Arg::from_y};
inline constexpr Args kRange{Arg::offset, Arg::size};
inline constexpr Args kData{Arg::data, Arg::fresh};
inline constexpr Args kSolid = kData | Args{Arg::tone};
inline constexpr Args kPending{Arg::pending};
inline constexpr Args kParts = kLevel | Args{Arg::alone};

// Sorted by name.
std::span<const Operation> operations();
const Operation* find_operation(std::string_view name);

// The parts of the table.
void add_gl_image_operations(std::vector<Operation>& table);
void add_gl_buffer_operations(std::vector<Operation>& table);
void add_vulkan_operations(std::vector<Operation>& table);
void add_object_operations(std::vector<Operation>& table);
void add_twin_operations(std::vector<Operation>& table);

}  // namespace interop::sequences

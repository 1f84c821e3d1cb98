// The fixed scripts of one operation, on one kind of object.
#pragma once

#include "sequences/composer.h"

namespace interop::sequences {

// A 2D image has each of these that the operation takes, and another shape the first.
inline constexpr std::array kExercisedFormats{
    "R8G8B8A8_UNORM", "R8G8B8A8_SRGB",     "R32_UINT",          "R16G16B16A16_SFLOAT",
    "D16_UNORM",      "D24_UNORM_S8_UINT", "D32_SFLOAT_S8_UINT"};
inline constexpr std::array<std::string_view, 5> kShapes{"2d", "2d_array", "3d", "cube", "2d_ms4"};

// "alone" is for an operation without a source, and "itself" for a move within one object.
inline constexpr std::array<std::string_view, 5> kRoles{"alone", "destination", "source", "both",
                                                        "itself"};

// These have one level and more texels, as a window's buffer has, which is where drivers take their
// fast paths.
inline constexpr std::string_view kOneLevel = "one_level";
inline constexpr std::string_view kLeftBound = "left_bound";
inline constexpr std::string_view kThenParts = "then_parts";

// How the images are shared.
struct Sharing {
  static constexpr std::string_view kParameter = "sharing";
  std::string_view name;
  std::optional<DmaBuf> dma_buf{};
  const vulkan::Creation* creation = &vulkan::kAsSpecified;
};

inline constexpr Sharing kOpaque{"opaque"};
inline constexpr std::array<Sharing, 6> kDmaBufSharings{
    {{"texture", DmaBuf{}},
     {"storage", DmaBuf{.as = DmaBuf::Target::storage}},
     {"renderbuffer", DmaBuf{.as = DmaBuf::Target::renderbuffer}},
     {"padded", DmaBuf{.padded = true}},
     {"from_gl", DmaBuf{.by = DmaBuf::Allocator::gl}},
     {"from_gbm", DmaBuf{.by = DmaBuf::Allocator::gbm}}}};

struct Setup {
  const Operation* operation;  // null to do nothing but share
  Api api;
  const Format* format;
  std::string_view shape;
  std::string_view role;
  std::string_view variant{};
  Sharing sharing = kOpaque;
};

// Whether the operation is legal on such objects.
bool exists(const Setup& setup);
// The operation's object "a", and its source "b". The shape is that of the images which are shared.
std::vector<Declaration> objects_for(const Setup& setup);
Script script_for(const Setup& setup, std::uint32_t seed);

// Each operation and role that is legal on a plain colour image which is shared so, in both APIs or
// with the APIs in turns.
std::vector<Setup> setups_for(const Sharing& sharing, bool both_apis);

}  // namespace interop::sequences

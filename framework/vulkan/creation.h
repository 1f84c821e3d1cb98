// The ways to create a shared image. GL is told nothing of these parameters, and drivers choose a
// layout by them.
#pragma once

#include <array>
#include <span>
#include <string>

#include "format/ways.h"

namespace interop::vulkan {

enum class Views {
  if_gl_has_them,  // a mutable format then (EXT_external_objects, issue 17)
  none,
  own_format,  // a mutable format, with a list
  with_srgb,   // which also has the format's sRGB or UNORM twin
};

// Beside sampling.
enum class Usages {
  all,  // that the format has (EXT_external_objects, issue 13)
  attachment,
  storage,  // and the destination of transfers
  transfers,
};

// An application that creates images in some way, and the formats that it shares.
struct Creator {
  std::string_view name{};
  std::span<const std::string_view> formats{};  // empty for any
};

struct Creation {
  static constexpr std::string_view kParameter = "creation";
  std::string_view name;
  std::string_view description{};  // ends "an image that ..."
  Usages usages = Usages::all;
  Views views = Views::if_gl_has_them;
  bool host_copies = false;
  bool dedicated = false;  // and else where the driver prefers that
  std::array<Creator, 2> creators{};

  [[nodiscard]] constexpr bool allows(Use use) const {
    constexpr std::array kOnly{Use::sample, Use::render, Use::storage, Use::transfer};
    return usages == Usages::all || use == Use::sample || use == Use::filter ||
           use == kOnly.at(static_cast<std::size_t>(usages));
  }
  // The applications that create an optimal image of the format so.
  [[nodiscard]] std::string users_of(const Format& format) const;
};

inline constexpr std::array<std::string_view, 1> kOnlyRgba8{"R8G8B8A8_UNORM"};
inline constexpr std::array<std::string_view, 2> kRgba8AndSrgb{"R8G8B8A8_UNORM", "R8G8B8A8_SRGB"};
// Its compositor allocates swapchains in Vulkan, with the usage that a client asks for. GL clients
// import them as memory objects, and hand them back after a native fence or glFinish.
inline constexpr std::array<std::string_view, 7> kSwapchainFormats{
    "R8G8B8A8_UNORM", "R8G8B8A8_SRGB",     "A2B10G10R10_UNORM_PACK32", "R16G16B16A16_SFLOAT",
    "D32_SFLOAT",     "D24_UNORM_S8_UINT", "D32_SFLOAT_S8_UINT"};
inline constexpr Creator kMonado{"Monado", kSwapchainFormats};

inline constexpr Creation kAsSpecified{.name = ""};
inline constexpr Creation kWithFormatList{.name = "format_list",
                                          .description = "has a format list",
                                          .views = Views::own_format,
                                          .creators = {{{kMonado.name}}}};
inline constexpr Creation kWithHostCopies{
    .name = "host_copy", .description = "has the usage for host copies", .host_copies = true};

// docs/formats.md has the sources.
inline constexpr std::array<Creation, 5> kApplications{{
    {.name = "khronos",
     .description = "is only an attachment and sampled",
     .usages = Usages::attachment,
     .views = Views::none,
     .dedicated = true,
     .creators = {{{"Khronos's sample open_gl_interop", kOnlyRgba8}, kMonado}}},
    {.name = "nvidia",
     .description = "is only stored to and sampled",
     .usages = Usages::storage,
     .views = Views::none,
     .creators = {{{"NVIDIA's sample gl_vk_simple_interop", kOnlyRgba8}}}},
    {.name = "monado",
     .description = "is only an attachment and sampled, and lists its views",
     .usages = Usages::attachment,
     .views = Views::with_srgb,
     .dedicated = true,
     .creators = {{{kMonado.name, kRgba8AndSrgb}}}},
    {.name = "monado_upload",
     .description = "is only copied and sampled",
     .usages = Usages::transfers,
     .views = Views::none,
     .dedicated = true,
     .creators = {{{kMonado.name, kRgba8AndSrgb}}}},
    {.name = "chromium",
     .description = "has every usage and no mutable format",
     .views = Views::none,
     .dedicated = true,
     .creators = {{{"Chromium", kOnlyRgba8}}}},
}};

// Whether it departs from the extension's issues 13 and 17.
inline bool is_an_applications(const Creation& creation) {
  return creation.views == Views::none || creation.views == Views::with_srgb;
}

}  // namespace interop::vulkan

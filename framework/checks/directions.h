// The two checks that most groups are made of, and the ways to reach GL that they are crossed with.
#pragma once

#include <array>

#include "interop/shared_buffer.h"
#include "interop/shared_image.h"

namespace interop {

// These take a SharedImage or a SharedBuffer that Vulkan holds.

// Vulkan writes the pattern of a pass, and GL must read it. GL then holds the object.
template <typename Object>
void cross_to_gl(Object& object, unsigned pass = 0) {
  object.fill_in_vulkan(pass);
  object.hand_to_gl();
  object.expect_in_gl();
}

// GL, which must hold the object, writes the pattern of a pass, and Vulkan must read it.
template <typename Object>
void cross_back(Object& object, unsigned pass) {
  object.fill_in_gl(pass);
  object.hand_to_vulkan();
  object.expect_in_vulkan();
}

// The same over stale contents from Vulkan, with this pass and the next.
template <typename Object>
void cross_to_vulkan(Object& object, unsigned pass = 0) {
  object.fill_in_vulkan(pass);
  object.hand_to_gl();
  cross_back(object, pass + 1);
}

template <typename Object>
void round_trip(Object& object, unsigned pass = 0) {
  cross_to_gl(object, pass);
  cross_back(object, pass + 1);
}

// An API with one of its families of entry points.
struct Route {
  Api api;
  gl::EntryPoints entry_points;

  // For a case's name.
  struct EntryName {
    static constexpr std::string_view kParameter = "entry_points";
    std::string_view name;
  };
  [[nodiscard]] EntryName entry_name() const {
    return {entry_points == gl::EntryPoints::dsa ? "dsa" : "bind"};
  }
  [[nodiscard]] ShareOptions options(Stage stage = Stage::imported) const {
    return {stage, entry_points};
  }
};

// Whole cases, each with a new image that Vulkan first fills with stale contents.

// Vulkan writes in one way, and GL reads in one.
void sample_in_gl(Interop& interop, const ImageSpec& spec, Route route,
                  const vulkan::Writer& writer, const gl::Reader& reader);
// GL writes in one way, and Vulkan reads in one.
void overwrite_in_gl(Interop& interop, const ImageSpec& spec, Route route, const gl::Writer& writer,
                     const vulkan::Reader& reader);
// GL writes a box inside, and the rest must stay.
void overwrite_part_in_gl(Interop& interop, const ImageSpec& spec, Route route,
                          const gl::Writer& writer);
// A fast clear lives in metadata, which a partial draw resolves only in places.
void clear_then_draw_in_gl(Interop& interop, const ImageSpec& spec, Route route);

inline constexpr std::array<Route, 3> kRoutes{{{Api::gl, gl::EntryPoints::bind},
                                               {Api::gles, gl::EntryPoints::bind},
                                               {Api::gl, gl::EntryPoints::dsa}}};

// The route for a format's `turn`th case of some kind, so that every format meets every route
// without a full product. It depends on nothing but the format itself: a new row renames no case.
Route route_for(const Format& format, unsigned turn);

}  // namespace interop

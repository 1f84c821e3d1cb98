#include "sequences/script.h"

#include <algorithm>

#include "format/own_formats.h"

namespace interop::sequences {
namespace {

struct NamedShape {
  std::string_view name;
  Shape shape;
  unsigned samples;
};

constexpr std::array<NamedShape, 5> kNamedShapes{{{"2d", Shape::d2, 1},
                                                  {"2d_array", Shape::d2_array, 1},
                                                  {"3d", Shape::d3, 1},
                                                  {"cube", Shape::cube, 1},
                                                  {"2d_ms4", Shape::d2, 4}}};

}  // namespace

std::string_view Declaration::shape() const {
  return buffer ? "buffer" : std::ranges::find_if(kNamedShapes, [&](const NamedShape& each) {
                               return each.shape == spec.shape && each.samples == spec.samples;
                             })->name;
}

Declaration declare_buffer(std::string name, unsigned size) {
  return {std::move(name), {.format = &raw_format(1), .extent = {size}}, true};
}

bool set_shape(ImageSpec& spec, std::string_view name) {
  const auto* found = std::ranges::find(kNamedShapes, name, &NamedShape::name);
  if (found != kNamedShapes.end()) {
    spec.shape = found->shape;
    spec.samples = found->samples;
  }
  return found != kNamedShapes.end();
}

const FormatTable& script_formats() {
  static const FormatTable kTable = parse_format_table(
      "vk_format,bytes,gl_internal_format,gl_format,gl_type,bit_order,gl,gl_render,gl_image,gles,"
      "gles_render,gles_filter,gles_image,drm_fourcc,drm_padded\n"
      "R8G8B8A8_UNORM,4,RGBA8,RGBA,UNSIGNED_BYTE,fixed,core,core,GL4.2,core,core,core,ES3.1,"
      "ABGR8888,XBGR8888\n"
      "R8G8B8A8_SRGB,4,SRGB8_ALPHA8,RGBA,UNSIGNED_BYTE,fixed,core,core,no,core,core,core,no,,\n"
      "R8G8B8A8_UINT,4,RGBA8UI,RGBA_INTEGER,UNSIGNED_BYTE,fixed,core,core,GL4.2,core,core,no,ES3.1,"
      ",\n"
      "R8G8_UNORM,2,RG8,RG,UNSIGNED_BYTE,fixed,core,core,GL4.2,core,core,core,ES3.1+NV_image_"
      "formats,GR88,\n"
      "R8_UNORM,1,R8,RED,UNSIGNED_BYTE,fixed,core,core,GL4.2,core,core,core,ES3.1+NV_image_formats,"
      "R8,\n"
      "A2B10G10R10_UNORM_PACK32,4,RGB10_A2,RGBA,UNSIGNED_INT_2_10_10_10_REV,fixed,core,core,GL4.2,"
      "core,core,core,ES3.1+NV_image_formats,ABGR2101010,XBGR2101010\n"
      "R16_UINT,2,R16UI,RED_INTEGER,UNSIGNED_SHORT,fixed,core,core,GL4.2,core,core,no,ES3.1+NV_"
      "image_formats,,\n"
      "R32_UINT,4,R32UI,RED_INTEGER,UNSIGNED_INT,fixed,core,core,GL4.2,core,core,no,ES3.1,,\n"
      "R32_SINT,4,R32I,RED_INTEGER,INT,fixed,core,core,GL4.2,core,core,no,ES3.1,,\n"
      "R32_SFLOAT,4,R32F,RED,FLOAT,fixed,core,core,GL4.2,core,ES3.2|EXT_color_buffer_float,OES_"
      "texture_float_linear,ES3.1,,\n"
      "R16G16B16A16_SFLOAT,8,RGBA16F,RGBA,HALF_FLOAT,fixed,core,core,GL4.2,core,ES3.2|EXT_color_"
      "buffer_float|EXT_color_buffer_half_float,core,ES3.1,ABGR16161616F,XBGR16161616F\n"
      "R32G32B32A32_UINT,16,RGBA32UI,RGBA_INTEGER,UNSIGNED_INT,fixed,core,core,GL4.2,core,core,no,"
      "ES3.1,,\n"
      "R32G32B32A32_SFLOAT,16,RGBA32F,RGBA,FLOAT,fixed,core,core,GL4.2,core,ES3.2|EXT_color_buffer_"
      "float,OES_texture_float_linear,ES3.1,,\n"
      "D16_UNORM,2,DEPTH_COMPONENT16,DEPTH_COMPONENT,UNSIGNED_SHORT,fixed,core,core,no,core,core,"
      "no,no,,\n"
      "D32_SFLOAT,4,DEPTH_COMPONENT32F,DEPTH_COMPONENT,FLOAT,fixed,core,core,no,core,core,no,no,,\n"
      "D24_UNORM_S8_UINT,4,DEPTH24_STENCIL8,DEPTH_STENCIL,UNSIGNED_INT_24_8,fixed,core,core,no,"
      "core,core,no,no,,\n"
      "D32_SFLOAT_S8_UINT,5,DEPTH32F_STENCIL8,DEPTH_STENCIL,FLOAT_32_UNSIGNED_INT_24_8_REV,fixed,"
      "core,core,no,core,core,no,no,,\n",
      __FILE__);
  return kTable;
}

}  // namespace interop::sequences

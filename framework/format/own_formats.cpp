#include "format/own_formats.h"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "format/format_table.h"

namespace interop {
namespace {

const FormatTable& own_table() {
  static const FormatTable kTable = parse_format_table(
      "vk_format,bytes,gl_internal_format,gl_format,gl_type,bit_order,gl,gl_render,gl_image,gles,"
      "gles_render,gles_filter,gles_image,drm_fourcc,cl_order,cl_type\n"
      "R8G8B8A8_UNORM,4,RGBA8,RGBA,UNSIGNED_BYTE,fixed,core,core,GL4.2,core,core,core,ES3.1,"
      "ABGR8888,RGBA,UNORM_INT8\n"
      "R8_UNORM,1,R8,RED,UNSIGNED_BYTE,fixed,core,core,no,core,core,core,no,R8\n"
      "R8G8_UNORM,2,RG8,RG,UNSIGNED_BYTE,fixed,core,core,no,core,core,core,no,GR88\n"
      "R16_UNORM,2,R16,RED,UNSIGNED_SHORT,fixed,core,core,no,core,core,core,no,R16\n"
      "R16G16_UNORM,4,RG16,RG,UNSIGNED_SHORT,fixed,core,core,no,core,core,core,no,GR1616\n"
      "D16_UNORM,2,DEPTH_COMPONENT16,DEPTH_COMPONENT,UNSIGNED_SHORT,fixed,core,core,no,core,core,"
      "no,no\n"
      "X8_D24_UNORM_PACK32,4,DEPTH_COMPONENT24,DEPTH_COMPONENT,UNSIGNED_INT,fixed,core,core,no,"
      "core,core,no,no\n"
      "D32_SFLOAT,4,DEPTH_COMPONENT32F,DEPTH_COMPONENT,FLOAT,fixed,core,core,no,core,core,no,no\n"
      "D24_UNORM_S8_UINT,4,DEPTH24_STENCIL8,DEPTH_STENCIL,UNSIGNED_INT_24_8,fixed,core,core,no,"
      "core,core,no,no\n"
      "D32_SFLOAT_S8_UINT,5,DEPTH32F_STENCIL8,DEPTH_STENCIL,FLOAT_32_UNSIGNED_INT_24_8_REV,fixed,"
      "core,core,no,core,core,no,no\n"
      "R8_UINT,1,R8UI,RED_INTEGER,UNSIGNED_BYTE,fixed,core,core,no,core,core,no,no\n"
      "R16_UINT,2,R16UI,RED_INTEGER,UNSIGNED_SHORT,fixed,core,core,no,core,core,no,no\n"
      "R8G8B8_UINT,3,RGB8UI,RGB_INTEGER,UNSIGNED_BYTE,fixed,core,no,no,core,no,no,no\n"
      "R32_UINT,4,R32UI,RED_INTEGER,UNSIGNED_INT,fixed,core,core,no,core,core,no,no\n"
      "R16G16B16_UINT,6,RGB16UI,RGB_INTEGER,UNSIGNED_SHORT,fixed,core,no,no,core,no,no,no\n"
      "R32G32_UINT,8,RG32UI,RG_INTEGER,UNSIGNED_INT,fixed,core,core,no,core,core,no,no\n"
      "R32G32B32_UINT,12,RGB32UI,RGB_INTEGER,UNSIGNED_INT,fixed,core,no,no,core,no,no,no\n"
      "R32G32B32A32_UINT,16,RGBA32UI,RGBA_INTEGER,UNSIGNED_INT,fixed,core,core,no,core,core,no,"
      "no\n",
      __FILE__);
  return kTable;
}

}  // namespace

const Format& rgba8_format() {
  return *find_format(own_table(), "R8G8B8A8_UNORM");
}

const Format& depth16_format() {
  return *find_format(own_table(), "D16_UNORM");
}

const Format& plane_format(const TexelLayout& plane) {
  const bool wide = plane.bytes == 2 * plane.channels.size();
  const std::array kNames{"R8_UNORM", "R16_UNORM", "R8G8_UNORM", "R16G16_UNORM"};
  return *find_format(own_table(), kNames.at(2 * (plane.channels.size() - 1) + (wide ? 1 : 0)));
}

const Format& raw_format(unsigned bytes) {
  const auto found = std::ranges::find_if(own_table(), [&](const Format& format) {
    return format.bytes == bytes && format.plain() && format.name.ends_with("_UINT");
  });
  if (found == own_table().end()) {
    throw std::logic_error("no integer format has that size");
  }
  return *found;
}

std::vector<const Format*> wider_formats(const Format& format) {
  const unsigned texels =
      format.compression ? format.compression->width * format.compression->height : 1;
  std::vector<const Format*> wider;
  for (const Format& other : own_table()) {
    const bool comparable = format.has(Aspect::color) ? std::has_single_bit(other.bytes) &&
                                                            &other == &raw_format(other.bytes)
                                                      : other.has(format.planes.front().aspect);
    if (comparable && other.bytes * texels > format.bytes) {
      wider.push_back(&other);
    }
  }
  return wider;
}

}  // namespace interop

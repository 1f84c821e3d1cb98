// What GL's ways to write and copy have in common.
#pragma once

#include "gl/texture.h"

namespace interop::gl {

// A place in GL's terms.
struct Box {
  GLint level, x, y, z;
  GLsizei width, height, depth;
};

Box box_of(unsigned level, const Region& region);
inline Box box_of(const Texture& texture, const Patch& patch) {
  return box_of(patch.part.level, region_of(texture.spec(), patch));
}

// The state in which drawing changes just a rectangle, and encodes sRGB on desktop GL as on GLES.
class DrawState {
 public:
  DrawState(const Texture& texture, const Box& box);
  DrawState(const Texture& texture, const Patch& patch)
      : DrawState(texture, box_of(texture, patch)) {}

 private:
  Enabled srgb_;
  Enabled scissor_;
};

// The target through which a command for 2D images reaches a face of a cube, or a 2D texture.
GLenum face_target(const Texture& texture, GLint face);
// Whether commands for 2D images reach the texture.
bool is_flat(const Texture& texture);
GLbitfield buffer_bit(Aspect aspect);
// For a shader that writes to the texture's colour attachment.
std::string slot_define(const Texture& texture);

// The glTexSubImage* that suits the bound texture. `pixels` may be an offset in an unpack buffer.
void sub_image(const Texture& texture, unsigned level, const Region& region, const void* pixels);
// The glClearBuffer* that suits the value, which is as a shader sees it.
void clear_attachment(const Texture& texture, Aspect aspect, const Texels& value);

// GL takes an offset in a buffer as a pointer.
inline void* as_pointer(std::size_t offset) {
  return reinterpret_cast<void*>(offset);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace interop::gl

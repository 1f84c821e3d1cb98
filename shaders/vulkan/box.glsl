// A box of texels in a buffer, and where it lies in the image. A draw has one slice in the buffer.
#include "../kind.glsl"

#if KIND == 0
#define TYPED(name) name
#elif KIND == 1
#define TYPED(name) i##name
#else
#define TYPED(name) u##name
#endif

layout(push_constant) uniform Box {
  ivec3 offset;
  int slice;
  ivec3 extent;
  int samples;
  uint stencil_bit;
} box;

layout(binding = 0) ACCESS buffer Values {
  uvec4 values[];
};

int index_of(ivec3 at) {
  // Helper invocations lie outside the box, and must not read outside the buffer.
  at.xy = clamp(at.xy, ivec2(0), box.extent.xy - 1);
  return (at.z * box.extent.y + at.y) * box.extent.x + at.x;
}

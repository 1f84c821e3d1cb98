#version 450
#extension GL_GOOGLE_include_directive : require
// variants: KIND=0,1,2
#define ACCESS readonly
#include "box.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 2) writeonly uniform TYPED(image2D) target;

void main() {
  ivec3 at = ivec3(gl_GlobalInvocationID);
  if (all(lessThan(at, box.extent))) {
    imageStore(target, at.xy + box.offset.xy, FROM_BITS(values[index_of(at)]));
  }
}

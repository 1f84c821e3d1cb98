#version 450
#extension GL_GOOGLE_include_directive : require
#define KIND 2
#define ACCESS readonly
#include "box.glsl"

void main() {
  uint stencil = values[index_of(ivec3(ivec2(gl_FragCoord.xy) - box.offset.xy, 0))].x;
  if ((stencil & box.stencil_bit) == 0u) {
    discard;
  }
  gl_SampleMask[0] = 1 << (box.slice % box.samples);
}

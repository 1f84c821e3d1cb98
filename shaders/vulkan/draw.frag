#version 450
#extension GL_GOOGLE_include_directive : require
// variants: KIND=0,1,2
#define ACCESS readonly
#include "box.glsl"

layout(location = 0) out TEXEL color;

void main() {
  color = FROM_BITS(values[index_of(ivec3(ivec2(gl_FragCoord.xy) - box.offset.xy, 0))]);
  gl_SampleMask[0] = 1 << (box.slice % box.samples);
}

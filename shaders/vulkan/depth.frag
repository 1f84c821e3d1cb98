#version 450
#extension GL_GOOGLE_include_directive : require
// variants: WHITE=0,1
#define KIND 0
#define ACCESS readonly
#include "box.glsl"

#if WHITE
layout(location = 0) out vec4 color;
#endif

void main() {
  gl_FragDepth = uintBitsToFloat(values[index_of(ivec3(ivec2(gl_FragCoord.xy) - box.offset.xy, 0))].x);
  gl_SampleMask[0] = 1 << (box.slice % box.samples);
#if WHITE
  color = vec4(1.0);
#endif
}

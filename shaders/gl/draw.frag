uniform highp usampler2D values;
uniform ivec2 offset;
#ifndef SLOT
#define SLOT 0
#endif
layout(location = SLOT) out TEXEL color;

void main() {
  color = FROM_BITS(texelFetch(values, ivec2(gl_FragCoord.xy) - offset, 0));
}

uniform highp usampler2D values;
uniform ivec2 offset;
layout(location = 0) out TEXEL color;

void main() {
  color = FROM_BITS(texelFetch(values, ivec2(gl_FragCoord.xy) - offset, 0));
}

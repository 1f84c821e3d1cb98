uniform highp usampler2D values;
uniform ivec2 offset;
uniform int stencil_bit;

void main() {
  int stencil = int(texelFetch(values, ivec2(gl_FragCoord.xy) - offset, 0).x);
  if ((stencil & stencil_bit) != stencil_bit) {
    discard;
  }
}

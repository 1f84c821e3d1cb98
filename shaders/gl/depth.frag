uniform highp usampler2D values;
uniform ivec2 offset;
layout(location = 0) out vec4 color;

void main() {
  gl_FragDepth = uintBitsToFloat(texelFetch(values, ivec2(gl_FragCoord.xy) - offset, 0).x);
  color = vec4(1.0);
}

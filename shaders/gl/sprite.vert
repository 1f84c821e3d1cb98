layout(location = 0) in vec4 corner;  // x, y, u and v, in pixels
uniform ivec2 size;
out vec2 texel;

void main() {
  gl_Position = vec4(2.0 * corner.xy / vec2(size) - 1.0, 0.0, 1.0);
  texel = corner.zw;
}

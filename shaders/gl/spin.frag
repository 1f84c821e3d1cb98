// Takes its time. See interop/delay.h.
layout(location = 0) out vec4 color;

void main() {
  uint value = uint(gl_FragCoord.y * 32.0 + gl_FragCoord.x);
  for (int i = 0; i < 4000; ++i) {
    value = (value ^ (value >> 13)) * 0x9E3779B1u + 1u;
  }
  color = vec4(value & 1u) / 255.0;
}

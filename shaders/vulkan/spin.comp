#version 450
// Takes its time. See interop/delay.h.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) writeonly buffer Sink {
  uint sink[];
};

void main() {
  uint at = gl_GlobalInvocationID.y * 32u + gl_GlobalInvocationID.x;
  uint value = at;
  for (int i = 0; i < 4000; ++i) {
    value = (value ^ (value >> 13)) * 0x9E3779B1u + 1u;
  }
  sink[at] = value;
}

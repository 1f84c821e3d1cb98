kernel void copy_bytes(global const uchar* from, global uchar* to) {
  to[get_global_id(0)] = from[get_global_id(0)];
}

// Takes its time. See interop/delay.h.
kernel void spin(global uint* sink) {
  uint value = get_global_id(0);
  for (int i = 0; i < 4000; ++i) {
    value = (value ^ (value >> 13)) * 0x9E3779B1u + 1u;
  }
  sink[get_global_id(0)] = value;
}

layout(local_size_x = 8) in;
layout(binding = 0, offset = 0) uniform atomic_uint counter;

void main() {
  atomicCounterIncrement(counter);
}

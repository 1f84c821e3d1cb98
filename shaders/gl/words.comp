layout(local_size_x = 8) in;
uniform int count;
layout(std430, binding = 0) readonly buffer Source {
  uint source[];
};
#ifdef TO_IMAGE
layout(binding = 0, r32ui) writeonly uniform highp uimageBuffer target;
#define STORE(at, word) imageStore(target, at, uvec4(word))
#elif defined(XOR)
layout(std430, binding = 1) buffer Target {
  uint target[];
};
#define STORE(at, word) atomicXor(target[at], word)
#else
layout(std430, binding = 1) writeonly buffer Target {
  uint target[];
};
#define STORE(at, word) target[at] = word
#endif

void main() {
  int at = int(gl_GlobalInvocationID.x);
  if (at < count) {
    STORE(at, source[at]);
  }
}

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, IMAGE_FORMAT) readonly uniform highp IMAGE source;
layout(binding = 1, rgba32ui) writeonly uniform highp uimage2D bits;

void main() {
  ivec2 at = ivec2(gl_GlobalInvocationID.xy);
  if (all(lessThan(at, imageSize(bits)))) {
    imageStore(bits, at, TO_BITS(imageLoad(source, at)));
  }
}

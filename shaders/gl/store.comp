layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, IMAGE_FORMAT) writeonly uniform highp IMAGE target;
uniform highp usampler2D values;
uniform ivec2 offset;

void main() {
  ivec2 at = ivec2(gl_GlobalInvocationID.xy);
  if (all(lessThan(at, textureSize(values, 0)))) {
    imageStore(target, at + offset, FROM_BITS(texelFetch(values, at, 0)));
  }
}

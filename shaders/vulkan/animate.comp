#version 450
// scenes::animation() computes the same.
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 2, rgba8) writeonly uniform image2D target;
layout(push_constant) uniform Constants {
  uint frame;
};

void main() {
  uvec2 at = gl_GlobalInvocationID.xy;
  uint mixed = (at.x * 0x9E3779B1u) ^ (at.y * 0x85EBCA77u);
  if (all(lessThan(at, imageSize(target)))) {
    imageStore(target, ivec2(at), unpackUnorm4x8((mixed ^ (mixed >> 15)) + frame * 0x61C88647u));
  }
}

#version 450
layout(binding = 0) readonly buffer Corners {
  vec4 corners[];  // x, y, u and v, in pixels
};
layout(push_constant) uniform Constants {
  uvec2 size;
};
layout(location = 0) out vec2 texel;

void main() {
  gl_Position = vec4(2.0 * corners[gl_VertexIndex].xy / vec2(size) - 1.0, 0.0, 1.0);
  texel = corners[gl_VertexIndex].zw;
}

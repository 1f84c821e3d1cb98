#version 450
struct Vertex {
  vec4 position;
  vec4 color;
};
layout(binding = 0) readonly buffer Vertices {
  Vertex vertices[];
};
layout(push_constant) uniform Constants {
  mat4 transform;
};
layout(location = 0) flat out vec4 face_color;

void main() {
  gl_Position = transform * vertices[gl_VertexIndex].position;
  face_color = vertices[gl_VertexIndex].color;
}

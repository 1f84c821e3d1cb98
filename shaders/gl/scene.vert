layout(location = 0) in vec4 position;
layout(location = 1) in vec4 vertex_color;
uniform mat4 transform;
flat out vec4 face_color;

void main() {
  gl_Position = transform * position;
  gl_Position.z = 2.0 * gl_Position.z - 1.0;  // the scene has Vulkan's range of depth
  face_color = vertex_color;
}

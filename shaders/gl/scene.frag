flat in vec4 face_color;
layout(location = 0) out vec4 color;

void main() {
  color = face_color;
}

flat in uvec4 bits;
layout(location = 0) out uvec4 color;

void main() {
  color = bits;
}

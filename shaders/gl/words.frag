flat in uint word;
layout(location = 0) out uvec4 color;

void main() {
  color = uvec4(word);
}

#version 450
layout(binding = 1) uniform sampler2D source;
layout(location = 0) in vec2 texel;
layout(location = 0) out vec4 color;

void main() {
  color = texture(source, texel / vec2(textureSize(source, 0)));
}

uniform highp sampler2D source;
uniform float opacity;
in vec2 texel;
layout(location = 0) out vec4 color;

void main() {
  color = texture(source, texel / vec2(textureSize(source, 0))) * vec4(1.0, 1.0, 1.0, opacity);
}

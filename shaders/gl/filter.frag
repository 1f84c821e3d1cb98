uniform highp sampler2D source;
uniform int level;
layout(location = 0) out uvec4 bits;

void main() {
  vec2 corner = floor(gl_FragCoord.xy) + 1.0;
  bits = TO_BITS(textureLod(source, corner / vec2(textureSize(source, level)), float(level)));
}

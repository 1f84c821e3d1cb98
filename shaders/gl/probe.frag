uniform highp SAMPLER source;
uniform uvec4 wanted;
uniform vec4 slack;
layout(location = 0) out vec4 color;

void main() {
  TEXEL texel = texelFetch(source, min(ivec2(gl_FragCoord.xy), textureSize(source, 0) - 1), 0);
#if KIND == 0
  bool matches = all(lessThanEqual(abs(texel - FROM_BITS(wanted)), slack));
#else
  bool matches = texel == FROM_BITS(wanted);
#endif
  color = matches ? vec4(0.0, 1.0, 0.0, 1.0) : vec4(1.0, 0.0, 0.0, 1.0);
}

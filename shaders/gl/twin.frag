// Samples twice as far as the texture reaches, so that wrapping and a level of detail of 1 apply.
uniform highp SAMPLER source;
uniform ivec2 size;
uniform float reference;
layout(location = 0) out uvec4 bits;

void main() {
  vec2 at = (gl_FragCoord.xy - 0.25) / vec2(size) * 2.0 - 0.5;
#if defined(COMPARE) && defined(GATHER)
  bits = TO_BITS(textureGather(source, at, reference));
#elif defined(COMPARE)
  bits = TO_BITS(vec4(texture(source, vec3(at, reference))));
#elif defined(GATHER)
  bits = TO_BITS(textureGather(source, at));
#elif defined(OFFSET)
  bits = TO_BITS(textureOffset(source, at, ivec2(3, -2)));
#elif defined(GRADIENT)
  bits = TO_BITS(textureGrad(source, at, vec2(5.0, 1.0) / vec2(size), vec2(0.0, 1.3) / vec2(size)));
#elif defined(SIZE)
  bits = TO_BITS(TEXEL(textureSize(source, 0), 0, 1));
#else
  bits = TO_BITS(texture(source, at));
#endif
}

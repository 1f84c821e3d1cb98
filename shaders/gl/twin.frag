// Samples twice as far as the texture reaches, so that wrapping and a level of detail of 1 apply.
uniform highp SAMPLER source;
uniform ivec2 size;
uniform float reference;
layout(location = 0) out uvec4 bits;

void main() {
  vec2 at = (gl_FragCoord.xy - 0.37) / vec2(size) * 2.0 - 0.5;
  vec2 across = vec2(5.0, 1.0) / vec2(size);
  vec2 down = vec2(0.0, 1.3) / vec2(size);
#if defined(IS_sampler2DShadow) && defined(BY_gather)
  bits = TO_BITS(textureGather(source, at, reference));
#elif defined(BY_texture_size)
  bits = TO_BITS(TEXEL(textureSize(source, 0), 0, 1));
#elif defined(BY_level_count)
  bits = TO_BITS(TEXEL(textureQueryLevels(source)));
#elif defined(IS_sampler2DShadow) && defined(BY_texel_offset)
  bits = TO_BITS(vec4(textureOffset(source, vec3(at, reference), ivec2(3, -2))));
#elif defined(IS_sampler2DShadow) && defined(BY_gradient)
  bits = TO_BITS(vec4(textureGrad(source, vec3(at, reference), across, down)));
#elif defined(IS_sampler2DShadow)
  bits = TO_BITS(vec4(texture(source, vec3(at, reference))));
#elif defined(IS_sampler2DArray)
  bits = TO_BITS(texture(source, vec3(at, float(int(gl_FragCoord.x) % 4))));
#elif defined(IS_sampler3D)
  bits = TO_BITS(texture(source, vec3(at, at.x - at.y + 0.013)));
#elif defined(IS_samplerCube)
  bits = TO_BITS(texture(source, vec3(at - 0.5, at.x < at.y ? 0.53 : -0.53)));
#elif defined(BY_gather)
  bits = TO_BITS(textureGather(source, at));
#elif defined(BY_texel_offset)
  bits = TO_BITS(textureOffset(source, at, ivec2(3, -2)));
#elif defined(BY_gradient)
  bits = TO_BITS(textureGrad(source, at, across, down));
#else
  bits = TO_BITS(texture(source, at));
#endif
}

uniform highp SAMPLER source;
uniform ivec2 size;
uniform int level;
uniform int layer;
uniform int sample_index;
layout(location = 0) out uvec4 bits;

// Cube maps have no texelFetch, so aim at the texel's centre (OpenGL 4.6 table 8.19).
vec3 direction(int face) {
  vec2 p = 2.0 * gl_FragCoord.xy / vec2(size) - 1.0;
  float side = face % 2 == 0 ? 1.0 : -1.0;
  if (face < 2) {
    return vec3(side, -p.y, -side * p.x);
  }
  return face < 4 ? vec3(p.x, side, side * p.y) : vec3(side * p.x, -p.y, side);
}

void main() {
  // Helper invocations lie past an odd edge, and what a fetch there does is no case's subject.
  ivec2 at = min(ivec2(gl_FragCoord.xy), size - 1);
#if defined(SAMPLER_1D)
  bits = TO_BITS(texelFetch(source, at.x, level));
#elif defined(SAMPLER_1DArray)
  bits = TO_BITS(texelFetch(source, ivec2(at.x, layer), level));
#elif defined(SAMPLER_2D)
  bits = TO_BITS(texelFetch(source, at, level));
#elif defined(SAMPLER_2DMS)
  bits = TO_BITS(texelFetch(source, at, sample_index));
#elif defined(SAMPLER_2DMSArray)
  bits = TO_BITS(texelFetch(source, ivec3(at, layer), sample_index));
#elif defined(SAMPLER_Cube)
  bits = TO_BITS(textureLod(source, direction(layer), float(level)));
#elif defined(SAMPLER_CubeArray)
  bits = TO_BITS(textureLod(source, vec4(direction(layer % 6), layer / 6), float(level)));
#else
  bits = TO_BITS(texelFetch(source, ivec3(at, layer), level));
#endif
}

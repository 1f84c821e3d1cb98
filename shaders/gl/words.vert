// Each point carries one word to one pixel of a row.
uniform int count;
flat out uint word;

#if defined(FROM_ATTRIBUTE) || defined(FROM_NUMBERED_ATTRIBUTE)
layout(location = 0) in uint attribute_word;
#define WORD attribute_word
#elif defined(FROM_BYTES)
layout(location = 0) in uvec3 bytes;
#define WORD bytes.x | bytes.y << 8 | bytes.z << 16
#elif defined(FROM_UNIFORMS)
layout(std140) uniform Words {
  uvec4 vectors[FROM_UNIFORMS];
};
#define WORD vectors[gl_VertexID / 4][gl_VertexID % 4]
#elif defined(FROM_TEXELS)
uniform highp usamplerBuffer texels;
#define WORD texelFetch(texels, gl_VertexID).x
#else
#define WORD uint(gl_VertexID)
#endif

void main() {
  word = WORD;
  int width = max(count, 1);
#ifdef FROM_NUMBERED_ATTRIBUTE
  int number = int(word);
#else
  int number = gl_VertexID;
#endif
  gl_Position = vec4((float(number % width) + 0.5) / float(width) * 2.0 - 1.0, 0.0, 0.0, 1.0);
  gl_PointSize = 1.0;
}

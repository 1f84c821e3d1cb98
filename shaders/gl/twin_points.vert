// Each point carries four floats to the pixel of its vertex and instance.
flat out uvec4 bits;

#if defined(FROM_ATTRIBUTE)
layout(location = 0) in vec4 values;
#define VALUES values
#elif defined(FROM_TEXELS)
uniform highp samplerBuffer texels;
#define VALUES texelFetch(texels, gl_VertexID)
#elif defined(FROM_UNIFORMS)
layout(std140) uniform Words {
  uvec4 vectors[64];
};
#define VALUES vec4((vectors[gl_VertexID / 4] >> uint(gl_VertexID % 4 * 8)) & 255u)
#else
#define VALUES vec4(gl_VertexID, 1, 2, 3)
#endif

void main() {
  bits = floatBitsToUint(VALUES);
  vec2 pixel = vec2(gl_VertexID % 256, gl_InstanceID) + 0.5;
  gl_Position = vec4(pixel / vec2(128.0, 1.0) - 1.0, 0.0, 1.0);
  gl_PointSize = 1.0;
}

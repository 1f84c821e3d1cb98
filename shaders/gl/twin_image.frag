// Changes the texel under each fragment. Without a variant it only makes fragments.
#if defined(STORE)
layout(binding = 0, rgba8) uniform highp image2D image;
#elif defined(ATOMIC)
layout(binding = 0, r32ui) uniform highp uimage2D image;
#elif defined(FEEDBACK)
uniform highp sampler2D source;
uniform int level;
#elif defined(TWO_TARGETS)
layout(location = 1) out vec4 second;
#endif
layout(location = 0) out vec4 color;

void main() {
  ivec2 at = ivec2(gl_FragCoord.xy);
  color = vec4(1.0);
#if defined(STORE)
  imageStore(image, at, imageLoad(image, at).gbar);
#elif defined(ATOMIC)
  imageAtomicAdd(image, at, uint(at.x * 65599 + at.y * 257 + 1));
#elif defined(FEEDBACK)
  color = texelFetch(source, at, level).gbar;
#elif defined(TWO_TARGETS)
  second = vec4(ivec4(at, at.x + at.y, at.x * at.y) & 255) / 255.0;
#endif
}

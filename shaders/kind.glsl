// The type in which a shader sees a texel, by KIND. Values travel as their bits.
#if KIND == 0
#define TEXEL vec4
#define TO_BITS floatBitsToUint
#define FROM_BITS uintBitsToFloat
#elif KIND == 1
#define TEXEL ivec4
#define TO_BITS uvec4
#define FROM_BITS ivec4
#else
#define TEXEL uvec4
#define TO_BITS uvec4
#define FROM_BITS uvec4
#endif

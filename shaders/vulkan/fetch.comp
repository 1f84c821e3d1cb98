#version 450
#extension GL_GOOGLE_include_directive : require
// variants: KIND=0,1,2 VIEW=0,1,2,3
#define ACCESS writeonly
#include "box.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

#if VIEW == 0
layout(binding = 1) uniform TYPED(sampler2DArray) source;
#define FETCH(at) texelFetch(source, at, 0)
#elif VIEW == 1
layout(binding = 1) uniform TYPED(sampler2DMSArray) source;
#define FETCH(at) texelFetch(source, ivec3(at.xy, at.z / box.samples), at.z % box.samples)
#elif VIEW == 2
layout(binding = 1) uniform TYPED(sampler1DArray) source;
#define FETCH(at) texelFetch(source, at.xz, 0)
#else
layout(binding = 1) uniform TYPED(sampler3D) source;
#define FETCH(at) texelFetch(source, at, 0)
#endif

void main() {
  ivec3 at = ivec3(gl_GlobalInvocationID);
  if (all(lessThan(at, box.extent))) {
    // A driver may run the fetch in idle lanes too.
    values[index_of(at)] = TO_BITS(FETCH((min(at, box.extent - 1) + box.offset)));
  }
}

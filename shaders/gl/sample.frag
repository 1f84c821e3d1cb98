uniform highp SAMPLER source;
uniform int level;
uniform ivec2 shift;
uniform ivec2 size;
layout(location = 0) out TEXEL color;

void main() {
  color = texelFetch(source, clamp(ivec2(gl_FragCoord.xy) + shift, ivec2(0), size - 1), level);
}

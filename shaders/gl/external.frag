uniform highp samplerExternalOES source;
uniform ivec2 size;
layout(location = 0) out vec4 color;

void main() {
  color = texture(source, gl_FragCoord.xy / vec2(size));
}

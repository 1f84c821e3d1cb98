#version 450
// One group for each pixel, so that their count is the image's size.

layout(local_size_x = 1) in;
layout(std430, binding = 0) writeonly buffer Pixels { vec4 pixels[]; };
layout(binding = 1) uniform sampler2D source;

void main() {
  vec2 centre = (vec2(gl_WorkGroupID.xy) + 0.5) / vec2(gl_NumWorkGroups.xy);
  pixels[gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x] =
      clamp(textureLod(source, centre, 0.0), 0.0, 1.0);
}

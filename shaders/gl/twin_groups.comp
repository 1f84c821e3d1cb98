layout(local_size_x = 1) in;
layout(std430, binding = 0) buffer Result {
  uint groups;
};

void main() {
  if (gl_WorkGroupID.z == 0u) {
    groups = gl_NumWorkGroups.z;
  }
}

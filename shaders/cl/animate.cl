// scenes::animation() computes the same.
kernel void animate(write_only image2d_t image, uint frame) {
  uint x = get_global_id(0);
  uint y = get_global_id(1);
  uint mixed = (x * 0x9E3779B1u) ^ (y * 0x85EBCA77u);
  uint bits = (mixed ^ (mixed >> 15)) + frame * 0x61C88647u;
  write_imagef(image, (int2)(x, y), convert_float4(as_uchar4(bits)) / 255.0f);
}

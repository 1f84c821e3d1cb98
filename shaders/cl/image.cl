// Moves texels between an image and a buffer of their bits. KIND is as in kind.glsl.
#if KIND == 0
#define READ read_imagef
#define WRITE(image, at, bits) write_imagef(image, at, as_float4(bits))
#elif KIND == 1
#define READ read_imagei
#define WRITE(image, at, bits) write_imagei(image, at, as_int4(bits))
#else
#define READ read_imageui
#define WRITE write_imageui
#endif

#if SHAPE == 0
#define IMAGE image2d_t
#define AT (int2)(get_global_id(0), get_global_id(1))
#else
#define AT (int4)(get_global_id(0), get_global_id(1), get_global_id(2), 0)
#if SHAPE == 1
#define IMAGE image2d_array_t
#else
#define IMAGE image3d_t
#endif
#endif

#define INDEX ((get_global_id(2) * get_global_size(1) + get_global_id(1)) * get_global_size(0) + get_global_id(0))

#ifdef STORES
#if SHAPE == 2
#pragma OPENCL EXTENSION cl_khr_3d_image_writes : enable
#endif
kernel void store(global const uint4* values, write_only IMAGE image) {
  WRITE(image, AT, values[INDEX]);
}
#endif

kernel void load(global uint4* values, read_only IMAGE image) {
  values[INDEX] = as_uint4(READ(image, AT));
}

#define M_PI 3.14159265359
#define M_PI_2 6.28318530718
#define M_INV_PI_2 0.159154943092
#define tex2d tex2D
#define tex3d tex3D
#define lum(colour) (dot(colour, float3(0.32, 0.49, 0.29)))
#define GetMain(at) (tex2D(sampler_main, at).xyz)
#define GetPixel(at) (tex2D(sampler_main, at).xyz)
#define GetBlur1(at) lerp(blur1_min, blur1_max, tex2D(sampler_blur1, at).xyz)
#define GetBlur2(at) lerp(blur2_min, blur2_max, tex2D(sampler_blur2, at).xyz)
#define GetBlur3(at) lerp(blur3_min, blur3_max, tex2D(sampler_blur3, at).xyz)

/* The part of the C library that the engine needs. Building a whole one would take ten times as
 * long as the rest of an export. The first four are JavaScript's, and run once a frame. */
#define FROM_MATH(name) __attribute__((import_module("Math"), import_name(#name)))
FROM_MATH(exp) float expf(float x);
FROM_MATH(log) float logf(float x);
FROM_MATH(sin) float sinf(float x);
FROM_MATH(cos) float cosf(float x);

#define copysignf __builtin_copysignf
#define fabsf __builtin_fabsf
#define sqrtf __builtin_sqrtf

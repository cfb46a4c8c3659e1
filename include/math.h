#ifndef _MATH_H
#define _MATH_H 1
typedef float float_t;
typedef double double_t;
#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define HUGE_VALL __builtin_huge_vall()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define M_E 2.718281828459045
#define M_LOG2E 1.4426950408889634
#define M_LOG10E 0.4342944819032518
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_1_PI 0.3183098861837907
#define M_2_PI 0.6366197723675814
#define M_SQRT2 1.4142135623730951
#define M_SQRT1_2 0.7071067811865476
/* The classifying macros take any floating type, which long double holds exactly. */
int isnan(long double), isinf(long double), isfinite(long double), isnormal(long double);
int signbit(long double), fpclassify(long double);
#define isnan isnan
#define isinf isinf
#define isfinite isfinite
#define isnormal isnormal
#define signbit signbit
#define fpclassify fpclassify
#define isgreater(a, b) ((a) > (b))
#define isgreaterequal(a, b) ((a) >= (b))
#define isless(a, b) ((a) < (b))
#define islessequal(a, b) ((a) <= (b))
#define isunordered(a, b) (isnan(a) || isnan(b))
double acos(double), acosh(double), asin(double), asinh(double), atan(double), atanh(double), cbrt(double);
double ceil(double), cos(double), cosh(double), erf(double), erfc(double), exp(double), exp2(double), expm1(double);
double fabs(double), floor(double), lgamma(double), log(double), log10(double), log1p(double), log2(double);
double logb(double), nearbyint(double), rint(double), round(double), sin(double), sinh(double), sqrt(double);
double tan(double), tanh(double), tgamma(double), trunc(double), atan2(double, double), copysign(double, double);
double fdim(double, double), fmax(double, double), fmin(double, double), fmod(double, double), hypot(double, double);
double nextafter(double, double), pow(double, double), remainder(double, double);
float acosf(float), acoshf(float), asinf(float), asinhf(float), atanf(float), atanhf(float), cbrtf(float), ceilf(float);
float cosf(float), coshf(float), erff(float), erfcf(float), expf(float), exp2f(float), expm1f(float), fabsf(float);
float floorf(float), lgammaf(float), logf(float), log10f(float), log1pf(float), log2f(float), logbf(float);
float nearbyintf(float), rintf(float), roundf(float), sinf(float), sinhf(float), sqrtf(float), tanf(float);
float tanhf(float), tgammaf(float), truncf(float), atan2f(float, float), copysignf(float, float), fdimf(float, float);
float fmaxf(float, float), fminf(float, float), fmodf(float, float), hypotf(float, float), nextafterf(float, float);
float powf(float, float), remainderf(float, float);
long double ceill(long double), cosl(long double), expl(long double), fabsl(long double), floorl(long double);
long double logl(long double), log10l(long double), log2l(long double), rintl(long double), roundl(long double);
long double sinl(long double), sqrtl(long double), truncl(long double), copysignl(long double, long double);
long double fmaxl(long double, long double), fminl(long double, long double), fmodl(long double, long double);
long double powl(long double, long double);
double frexp(double, int *), ldexp(double, int), scalbn(double, int), modf(double, double *);
double fma(double, double, double), nan(const char *);
float frexpf(float, int *), ldexpf(float, int), modff(float, float *), fmaf(float, float, float), nanf(const char *);
long double frexpl(long double, int *), ldexpl(long double, int), modfl(long double, long double *);
int ilogb(double), finite(double);
long lrint(double), lround(double), lrintf(float), lroundf(float), lroundl(long double);
long long llrint(double), llround(double), llrintl(long double), llroundf(float), llroundl(long double);
#endif

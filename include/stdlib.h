#ifndef _STDLIB_H
#define _STDLIB_H 1
#include <alloca.h>
#include <sys/types.h>
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
#define MB_CUR_MAX __ctype_get_mb_cur_max()
size_t __ctype_get_mb_cur_max(void);
typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);
void *reallocarray(void *, size_t, size_t), *aligned_alloc(size_t, size_t), *valloc(size_t);
int posix_memalign(void **, size_t, size_t);
_Noreturn void abort(void);
_Noreturn void exit(int);
_Noreturn void _Exit(int);
_Noreturn void quick_exit(int);
int atexit(void (*)(void)), at_quick_exit(void (*)(void)), system(const char *);
char *getenv(const char *), *secure_getenv(const char *), *realpath(const char *, char *);
int setenv(const char *, const char *, int), unsetenv(const char *), putenv(char *), clearenv(void);
int atoi(const char *), abs(int), rand(void), rand_r(unsigned *);
long atol(const char *), strtol(const char *, char **, int), labs(long), random(void), lrand48(void), mrand48(void);
long long atoll(const char *), strtoll(const char *, char **, int), llabs(long long);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
double atof(const char *), strtod(const char *, char **), drand48(void);
float strtof(const char *, char **);
long double strtold(const char *, char **);
void srand(unsigned), srandom(unsigned), srand48(long), arc4random_buf(void *, size_t);
uint32_t arc4random(void), arc4random_uniform(uint32_t);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
int mblen(const char *, size_t), mbtowc(wchar_t *, const char *, size_t), wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t), wcstombs(char *, const wchar_t *, size_t);
int mkstemp(char *), mkstemps(char *, int), mkostemp(char *, int), getloadavg(double *, int);
char *mkdtemp(char *), *mktemp(char *), *ptsname(int);
int posix_openpt(int), grantpt(int), unlockpt(int);
#endif

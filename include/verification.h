/*
 * Contracts for C99 and later, and for C++. Copy this file into your project; it needs no library.
 *
 * Compiled, the predicates test what can be tested at run time. Read by cverify, which defines __CVERIFY__, they
 * say exactly what they mean, and every assertion is checked along each path. Arguments must have no side effects.
 */
#ifndef VERIFICATION_H
#define VERIFICATION_H

#include <float.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Floating point. */

static inline bool is_finite(double value) { return value >= -DBL_MAX && value <= DBL_MAX; }
static inline bool is_infinity(double value) { return value < -DBL_MAX || value > DBL_MAX; }
static inline bool is_nan(double value) { return !is_finite(value) && !is_infinity(value); }

/* Two finite numbers have an infinite product. The volatile keeps out any wider precision of the processor. */
static inline bool will_multiply_overflow(double a, double b) {
  volatile double product = a * b;
  return is_finite(a) && is_finite(b) && is_infinity(product);
}

/* Adding `small`, which is not zero, leaves `large` as it was. */
static inline bool will_lose_precision(double large, double small) {
  volatile double sum = large + small;
  return (small < 0 || small > 0) && sum <= large && sum >= large;
}

#ifdef __CVERIFY__

#include <assert.h>

bool __cverify_valid(const void *ptr, size_t bytes);
bool __cverify_separated(const void *a, const void *b, size_t bytes);

#define verifiable_read(ptr, size) __cverify_valid(ptr, size)
#define verifiable_write(ptr, size) __cverify_valid(ptr, size)
#define verifiable_pointer(ptr) __cverify_valid(ptr, 0)
#define verifiable_separated(ptr1, ptr2, size) __cverify_separated(ptr1, ptr2, size)

#define in_range(value, min, max) ((value) >= (min) && (value) <= (max))
#define is_positive(value) ((value) > 0)
#define is_nonzero(value) ((value) != 0)
#define will_add_overflow(a, b) ((long long)(unsigned)(a) + (unsigned)(b) > UINT_MAX)
#define will_signed_add_overflow(a, b) ((long long)(a) + (b) > INT_MAX || (long long)(a) + (b) < INT_MIN)

#define assert_true(condition, msg) ((condition) ? (void)0 : __assert_fail(#condition, "", 0, ""))
#define verification_check(condition, file, line) ((condition) ? (void)0 : __assert_fail(#condition, "", 0, ""), true)
#define VERIFICATION_CHECK(cond) ((cond) ? (void)0 : __assert_fail(#cond, "", 0, ""), true)

#else

/* Memory. A running program cannot ask how large an object is, so these only rule out what cannot be one. */

static inline bool verifiable_pointer(const void *ptr) { return ptr != NULL; }

static inline bool verifiable_read(const void *ptr, ptrdiff_t size) {
  return ptr != NULL && size >= 0 && (uintptr_t)size <= UINTPTR_MAX - (uintptr_t)ptr;
}

static inline bool verifiable_write(void *ptr, ptrdiff_t size) { return verifiable_read(ptr, size); }

static inline bool verifiable_separated(const void *ptr1, const void *ptr2, ptrdiff_t size) {
  uintptr_t first = (uintptr_t)ptr1, second = (uintptr_t)ptr2;
  return size >= 0 && (first < second ? second - first : first - second) >= (uintptr_t)size;
}

/* Integers. */

static inline bool in_range(intmax_t value, intmax_t min, intmax_t max) { return value >= min && value <= max; }
static inline bool is_positive(intmax_t value) { return value > 0; }
static inline bool is_nonzero(intmax_t value) { return value != 0; }
static inline bool will_add_overflow(unsigned a, unsigned b) { return a > UINT_MAX - b; }
static inline bool will_signed_add_overflow(int a, int b) { return b > 0 ? a > INT_MAX - b : a < INT_MIN - b; }

/* Assertions. They hold whatever NDEBUG says. */

/* Prints the message and ends the program if the condition is false. */
static inline void assert_true(bool condition, const char *msg) {
  if (condition) return;
  fprintf(stderr, "assertion failed: %s\n", msg != NULL ? msg : "(no message)");
  abort();
}

/* Prints the place if the condition is false, and returns the condition. */
static inline bool verification_check(bool condition, const char *file, int line) {
  if (!condition) fprintf(stderr, "%s:%d: verification check failed\n", file, line);
  return condition;
}

#define VERIFICATION_CHECK(cond) verification_check((cond), __FILE__, __LINE__)

#endif

#ifdef __cplusplus
#define STATIC_ASSERT(condition) static_assert(condition, #condition)
#else
#define STATIC_ASSERT(condition) _Static_assert(condition, #condition)
#endif

/* In the manner of ACSL: each is about the one object that the pointer points to. */

#define valid(ptr) verifiable_read(ptr, sizeof *(ptr))
#define valid_read(ptr) verifiable_read(ptr, sizeof *(ptr))
#define separated(ptr1, ptr2) verifiable_separated(ptr1, ptr2, sizeof *(ptr1))
#define null(ptr) ((ptr) == NULL)
#define initialized(ptr) ((ptr) != NULL)

#endif

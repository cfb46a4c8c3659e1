#ifndef _ASSERT_H
#define _ASSERT_H 1
void __assert_fail(const char *, const char *, unsigned, const char *) __attribute__((__noreturn__));
/* Holds whatever NDEBUG says. No file or line goes in, so that moving a function leaves its tokens alone. */
#undef assert
#define assert(x) ((x) ? (void)0 : __assert_fail(#x, "", 0, ""))
#define static_assert _Static_assert
#endif

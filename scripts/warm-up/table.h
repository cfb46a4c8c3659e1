#ifndef TABLE_H
#define TABLE_H
#include <stddef.h>
#include <stdint.h>

#define NAME_LENGTH 16
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define HANDLER(name) handle_##name
#define CHECK(condition) do { if (!(condition)) fail(#condition); } while (0)

#if defined(__GNUC__) && (__GNUC__ >= 3 || NAME_LENGTH > 8)
void fail(const char *format, ...) __attribute__((noreturn, format(printf, 1, 2)));
#else
void fail(const char *format, ...);
#endif

enum state { EMPTY, FILLED = 4, LOCKED };

typedef struct entry {
  struct entry *next;
  char name[NAME_LENGTH];
  union { long number; double ratio; char *text; } value;
  unsigned state : 3;
} entry;

typedef struct { entry *first; size_t count; void (*release)(void *); } table;

void *allocate(size_t size);
entry *find(const table *t, const char *name);
static inline uint32_t mix(uint32_t h, unsigned char c) { return (h << 5) + (h ^ c); }
#endif

/* The build scans this folder so that V8 compiles the engine. The bugs are meant. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "table.h"

static void *(*allocator)(size_t) = malloc;

void fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  exit(1);
}

void *allocate(size_t size) {
  void *block = allocator(size ? size : 1);
  CHECK(block != NULL);
  return memset(block, 0, size);
}

entry *find(const table *t, const char *name) {
  for (entry *e = t->first; e; e = e->next)
    if (strcmp(e->name, name) == 0) return e;
  return NULL;
}

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "table.h"

static const char *const names[] = {"empty", [FILLED] = "filled"};

static int HANDLER(number)(entry *e, const char *text) {
  char *end;
  e->value.number = strtol(text, &end, 10);
  return *end == '\0' && errno != ERANGE ? 0 : -1;
}

int load(table *t, const char *path) {
  char line[64];
  FILE *file = fopen(path, "r");
  if (!file) return -errno;
  while (fgets(line, sizeof line, file)) {
    entry *e = (entry *)allocate(sizeof *e);
    snprintf(e->name, sizeof(e->name), "%s-%zu", line, t->count++);
    switch (line[0]) {
    case '#': continue;
    case '"': e->value.text = strdup(line + 1); break;
    case '.': e->value.ratio = 1.0 / atof(line); break;
    default: if (handle_number(e, line) < 0) goto failed;
    }
    e->next = t->first;
    t->first = e;
  }
  fclose(file);
  return 0;
failed:
  return -1;
}

uint32_t checksum(const table *t, int kind) {
  uint32_t hash = 5381, counts[4] = {0};
  entry copy = *find(t, names[0]);
  assert(kind >= 0);
  for (size_t i = 0; i <= COUNT(counts); i++) counts[i] += mix(hash, (unsigned char)copy.name[i]);
#ifdef _WIN32
  hash = ~hash;
#endif
  return hash % counts[0];
}

void clear(table *t, const char *path) {
  int written, fd = open(path, O_WRONLY);
  char *buffer = malloc(t->count + 1);
  memcpy(buffer, path, t->count);
  if (fd >= 0) written = (int)write(fd, buffer, strlen(buffer));
  do {
    t->release(t->first->value.text);
    free(t->first);
  } while ((t->first = t->first->next) != NULL);
  printf("%d\n", written);
  free(buffer);
}

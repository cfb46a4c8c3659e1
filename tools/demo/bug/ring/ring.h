#ifndef RING_H
#define RING_H

#include <stddef.h>

#define RING_SLOTS 8

/* Keeps the last RING_SLOTS lines, and owns them. */
struct ring {
    char *slots[RING_SLOTS];
    size_t next;
};

/* Takes the line over, unless it returns -1. */
int ring_push(struct ring *ring, char *line);

/* The line in that slot, or NULL. */
const char *ring_at(const struct ring *ring, size_t slot);

#endif

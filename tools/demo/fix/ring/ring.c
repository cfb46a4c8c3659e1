#include "ring.h"

#include <stdlib.h>

int ring_push(struct ring *ring, char *line)
{
    if (ring == NULL || line == NULL)
        return -1;
    free(ring->slots[ring->next]);
    ring->slots[ring->next] = line;
    ring->next = (ring->next + 1) % RING_SLOTS;
    return 0;
}

const char *ring_at(const struct ring *ring, size_t slot)
{
    if (ring == NULL || slot >= RING_SLOTS)
        return NULL;
    return ring->slots[slot];
}

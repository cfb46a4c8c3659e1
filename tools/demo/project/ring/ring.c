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

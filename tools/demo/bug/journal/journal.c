#include "journal.h"

#include <stdlib.h>
#include <string.h>

#include "../ring/ring.h"
#include "../text.h"

static struct ring recent;

int journal_add(const char *text)
{
    if (text == NULL)
        return -1;
    char *line = text_trimmed(text);
    if (line == NULL)
        return -1;
    if (line[0] == '#') {
        return 0;
    }
    return ring_push(&recent, line);
}

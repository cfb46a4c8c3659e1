#include <stdio.h>

#include "journal/journal.h"

int main(void)
{
    char line[256];
    while (fgets(line, sizeof line, stdin) != NULL) {
        if (journal_add(line) != 0)
            return 1;
    }
    return 0;
}

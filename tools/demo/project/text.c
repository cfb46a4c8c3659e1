#include "text.h"

#include <string.h>

char *text_trimmed(const char *text)
{
    return strdup(text + strspn(text, " \t"));
}

#ifndef _ALLOCA_H
#define _ALLOCA_H 1
#include <stddef.h>
void *alloca(size_t);
#endif

#ifndef _FEATURES_H
#define _FEATURES_H 1
#include <sys/cdefs.h>
#endif

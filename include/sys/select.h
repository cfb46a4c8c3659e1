#ifndef _SYS_SELECT_H
#define _SYS_SELECT_H 1
#include <sys/types.h>
#define FD_SETSIZE 1024
#define NFDBITS (8 * (int)sizeof(long))
typedef long fd_mask;
/* Functions here, so that the library models can say what they write. */
void FD_ZERO(fd_set *), FD_SET(int, fd_set *), FD_CLR(int, fd_set *);
int FD_ISSET(int, const fd_set *);
#define FD_ZERO FD_ZERO
#define FD_SET FD_SET
#define FD_CLR FD_CLR
#define FD_ISSET FD_ISSET
int select(int, fd_set *, fd_set *, fd_set *, struct timeval *);
int pselect(int, fd_set *, fd_set *, fd_set *, const struct timespec *, const sigset_t *);
#endif

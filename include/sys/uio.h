#ifndef _SYS_UIO_H
#define _SYS_UIO_H 1
#include <sys/types.h>
#define UIO_MAXIOV 1024
ssize_t readv(int, const struct iovec *, int), writev(int, const struct iovec *, int);
ssize_t preadv(int, const struct iovec *, int, off_t), pwritev(int, const struct iovec *, int, off_t);
#endif

#ifndef _SYS_TIMERFD_H
#define _SYS_TIMERFD_H 1
#include <time.h>
#define TFD_TIMER_ABSTIME 0x1
#define TFD_NONBLOCK 0x800
#define TFD_CLOEXEC 0x80000
int timerfd_create(int, int), timerfd_gettime(int, struct itimerspec *);
int timerfd_settime(int, int, const struct itimerspec *, struct itimerspec *);
#endif

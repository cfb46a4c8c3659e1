#ifndef _SYS_TIME_H
#define _SYS_TIME_H 1
#include <sys/select.h>
#define ITIMER_REAL 0
#define ITIMER_VIRTUAL 1
#define ITIMER_PROF 2
struct timezone { int tz_minuteswest, tz_dsttime; };
struct itimerval { struct timeval it_interval, it_value; };
int gettimeofday(struct timeval *, void *), utimes(const char *, const struct timeval[2]);
int getitimer(int, struct itimerval *), setitimer(int, const struct itimerval *, struct itimerval *);
void timeradd(const struct timeval *, const struct timeval *, struct timeval *);
void timersub(const struct timeval *, const struct timeval *, struct timeval *);
#define timeradd timeradd
#define timersub timersub
#define timerclear(t) ((t)->tv_usec = 0, (t)->tv_sec = 0)
#define timerisset(t) ((t)->tv_sec != 0 || (t)->tv_usec != 0)
#define timercmp(a, b, op) ((a)->tv_sec != (b)->tv_sec ? (a)->tv_sec op (b)->tv_sec : (a)->tv_usec op (b)->tv_usec)
#endif

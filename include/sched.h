#ifndef _SCHED_H
#define _SCHED_H 1
#include <sys/types.h>
#define SCHED_OTHER 0
#define SCHED_FIFO 1
#define SCHED_RR 2
#define CPU_SETSIZE 1024
struct sched_param { int sched_priority; };
typedef struct { unsigned long __bits[128 / sizeof(long)]; } cpu_set_t;
void CPU_ZERO(cpu_set_t *), CPU_SET(int, cpu_set_t *), CPU_CLR(int, cpu_set_t *);
int CPU_ISSET(int, const cpu_set_t *), CPU_COUNT(const cpu_set_t *);
int sched_yield(void), sched_getcpu(void), sched_get_priority_min(int), sched_get_priority_max(int);
int sched_getaffinity(pid_t, size_t, cpu_set_t *), sched_setaffinity(pid_t, size_t, const cpu_set_t *);
#endif

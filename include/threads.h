#ifndef _THREADS_H
#define _THREADS_H 1
#include <time.h>
#define thread_local _Thread_local
#define ONCE_FLAG_INIT { 0 }
typedef unsigned long thrd_t;
typedef unsigned tss_t;
typedef int (*thrd_start_t)(void *);
typedef struct { long __state[5]; } mtx_t;
typedef struct { long long __state[6]; } cnd_t;
typedef struct { int __state; } once_flag;
enum { thrd_success, thrd_busy, thrd_error, thrd_nomem, thrd_timedout };
enum { mtx_plain, mtx_recursive, mtx_timed };
int thrd_create(thrd_t *, thrd_start_t, void *), thrd_join(thrd_t, int *), thrd_detach(thrd_t);
int thrd_sleep(const struct timespec *, struct timespec *);
_Noreturn void thrd_exit(int);
int mtx_init(mtx_t *, int), mtx_lock(mtx_t *), mtx_trylock(mtx_t *), mtx_unlock(mtx_t *);
int cnd_init(cnd_t *), cnd_signal(cnd_t *), cnd_broadcast(cnd_t *), cnd_wait(cnd_t *, mtx_t *);
void mtx_destroy(mtx_t *), cnd_destroy(cnd_t *), thrd_yield(void), call_once(once_flag *, void (*)(void));
int tss_create(tss_t *, void (*)(void *)), tss_set(tss_t, void *);
void *tss_get(tss_t), tss_delete(tss_t);
#endif

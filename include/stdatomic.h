#ifndef _STDATOMIC_H
#define _STDATOMIC_H 1
#include <stddef.h>
#include <stdint.h>
typedef enum {
  memory_order_relaxed, memory_order_consume, memory_order_acquire,
  memory_order_release, memory_order_acq_rel, memory_order_seq_cst
} memory_order;
typedef _Atomic _Bool atomic_bool;
typedef _Atomic char atomic_char;
typedef _Atomic int atomic_int;
typedef _Atomic unsigned atomic_uint;
typedef _Atomic long atomic_long;
typedef _Atomic unsigned long atomic_ulong;
typedef _Atomic long long atomic_llong;
typedef _Atomic unsigned long long atomic_ullong;
typedef _Atomic size_t atomic_size_t;
typedef _Atomic intptr_t atomic_intptr_t;
typedef _Atomic uintptr_t atomic_uintptr_t;
typedef struct { _Bool __set; } atomic_flag;
#define ATOMIC_FLAG_INIT { 0 }
#define ATOMIC_VAR_INIT(value) (value)
#define atomic_init(p, value) ((void)(*(p) = (value)))
#define atomic_load(p) __atomic_load_n(p, 5)
#define atomic_load_explicit __atomic_load_n
#define atomic_store(p, value) __atomic_store_n(p, value, 5)
#define atomic_store_explicit __atomic_store_n
#define atomic_exchange(p, value) __atomic_exchange_n(p, value, 5)
#define atomic_exchange_explicit __atomic_exchange_n
#define atomic_compare_exchange_strong(p, old, value) __atomic_compare_exchange_n(p, old, value, 0, 5, 5)
#define atomic_compare_exchange_weak(p, old, value) __atomic_compare_exchange_n(p, old, value, 1, 5, 5)
#define atomic_compare_exchange_strong_explicit(p, old, value, a, b) __atomic_compare_exchange_n(p, old, value, 0, a, b)
#define atomic_compare_exchange_weak_explicit(p, old, value, a, b) __atomic_compare_exchange_n(p, old, value, 1, a, b)
#define atomic_fetch_add(p, value) __atomic_fetch_add(p, value, 5)
#define atomic_fetch_sub(p, value) __atomic_fetch_sub(p, value, 5)
#define atomic_fetch_and(p, value) __atomic_fetch_and(p, value, 5)
#define atomic_fetch_or(p, value) __atomic_fetch_or(p, value, 5)
#define atomic_fetch_xor(p, value) __atomic_fetch_xor(p, value, 5)
#define atomic_fetch_add_explicit __atomic_fetch_add
#define atomic_fetch_sub_explicit __atomic_fetch_sub
#define atomic_fetch_and_explicit __atomic_fetch_and
#define atomic_fetch_or_explicit __atomic_fetch_or
#define atomic_fetch_xor_explicit __atomic_fetch_xor
_Bool atomic_flag_test_and_set(volatile atomic_flag *);
void atomic_flag_clear(volatile atomic_flag *), atomic_thread_fence(memory_order), atomic_signal_fence(memory_order);
#endif

#ifndef _SYS_QUEUE_H
#define _SYS_QUEUE_H 1
/* The BSD list macros. Four shapes of list share the helpers below, which take the names of their link members. */
#define __Q_EACH(v, first, next) for ((v) = (first); (v); (v) = (next))
#define __Q_EACH_SAFE(v, first, next, spare) for ((v) = (first); (v) && ((spare) = (next), 1); (v) = (spare))
/* Puts `e` where `slot` points. `slot` is evaluated again at the end, so it must not depend on `e`'s links. */
#define __Q_LINK(slot, e, next) ((e)->next = (slot), (slot) = (e))
#define __Q_UNLINK(first, e, type, next, fix_tail) \
  do { \
    struct type **__slot = &(first); \
    while (*__slot != (e)) __slot = &(*__slot)->next; \
    if (!(*__slot = (*__slot)->next)) fix_tail; \
  } while (0)

#define SLIST_HEAD(name, type) struct name { struct type *slh_first; }
#define SLIST_HEAD_INITIALIZER(head) { 0 }
#define SLIST_ENTRY(type) struct { struct type *sle_next; }
#define SLIST_FIRST(h) ((h)->slh_first)
#define SLIST_NEXT(e, f) ((e)->f.sle_next)
#define SLIST_EMPTY(h) (!SLIST_FIRST(h))
#define SLIST_INIT(h) ((void)(SLIST_FIRST(h) = 0))
#define SLIST_FOREACH(v, h, f) __Q_EACH(v, SLIST_FIRST(h), SLIST_NEXT(v, f))
#define SLIST_FOREACH_SAFE(v, h, f, spare) __Q_EACH_SAFE(v, SLIST_FIRST(h), SLIST_NEXT(v, f), spare)
#define SLIST_INSERT_HEAD(h, e, f) ((void)__Q_LINK(SLIST_FIRST(h), e, f.sle_next))
#define SLIST_INSERT_AFTER(at, e, f) ((void)__Q_LINK(SLIST_NEXT(at, f), e, f.sle_next))
#define SLIST_REMOVE_HEAD(h, f) ((void)(SLIST_FIRST(h) = SLIST_NEXT(SLIST_FIRST(h), f)))
#define SLIST_REMOVE(h, e, type, f) __Q_UNLINK(SLIST_FIRST(h), e, type, f.sle_next, (void)0)

#define LIST_HEAD(name, type) struct name { struct type *lh_first; }
#define LIST_HEAD_INITIALIZER(head) { 0 }
#define LIST_ENTRY(type) struct { struct type *le_next, **le_prev; }
#define LIST_FIRST(h) ((h)->lh_first)
#define LIST_NEXT(e, f) ((e)->f.le_next)
#define LIST_EMPTY(h) (!LIST_FIRST(h))
#define LIST_INIT(h) ((void)(LIST_FIRST(h) = 0))
#define LIST_FOREACH(v, h, f) __Q_EACH(v, LIST_FIRST(h), LIST_NEXT(v, f))
#define LIST_FOREACH_SAFE(v, h, f, spare) __Q_EACH_SAFE(v, LIST_FIRST(h), LIST_NEXT(v, f), spare)
#define __LIST_INSERT(slot, e, f) \
  do { \
    (e)->f.le_prev = &(slot); \
    __Q_LINK(slot, e, f.le_next); \
    if (LIST_NEXT(e, f)) LIST_NEXT(e, f)->f.le_prev = &LIST_NEXT(e, f); \
  } while (0)
#define LIST_INSERT_HEAD(h, e, f) __LIST_INSERT(LIST_FIRST(h), e, f)
#define LIST_INSERT_AFTER(at, e, f) __LIST_INSERT(LIST_NEXT(at, f), e, f)
#define LIST_INSERT_BEFORE(at, e, f) __LIST_INSERT(*(at)->f.le_prev, e, f)
#define LIST_REMOVE(e, f) \
  do { \
    if (LIST_NEXT(e, f)) LIST_NEXT(e, f)->f.le_prev = (e)->f.le_prev; \
    *(e)->f.le_prev = LIST_NEXT(e, f); \
  } while (0)

#define STAILQ_HEAD(name, type) struct name { struct type *stqh_first, **stqh_last; }
#define STAILQ_HEAD_INITIALIZER(head) { 0, &(head).stqh_first }
#define STAILQ_ENTRY(type) struct { struct type *stqe_next; }
#define STAILQ_FIRST(h) ((h)->stqh_first)
#define STAILQ_NEXT(e, f) ((e)->f.stqe_next)
#define STAILQ_EMPTY(h) (!STAILQ_FIRST(h))
#define STAILQ_INIT(h) ((void)(STAILQ_FIRST(h) = 0, (h)->stqh_last = &STAILQ_FIRST(h)))
#define STAILQ_FOREACH(v, h, f) __Q_EACH(v, STAILQ_FIRST(h), STAILQ_NEXT(v, f))
#define STAILQ_FOREACH_SAFE(v, h, f, spare) __Q_EACH_SAFE(v, STAILQ_FIRST(h), STAILQ_NEXT(v, f), spare)
#define __STAILQ_INSERT(h, slot, e, f) \
  do { \
    __Q_LINK(slot, e, f.stqe_next); \
    if (!STAILQ_NEXT(e, f)) (h)->stqh_last = &STAILQ_NEXT(e, f); \
  } while (0)
#define STAILQ_INSERT_HEAD(h, e, f) __STAILQ_INSERT(h, STAILQ_FIRST(h), e, f)
#define STAILQ_INSERT_AFTER(h, at, e, f) __STAILQ_INSERT(h, STAILQ_NEXT(at, f), e, f)
#define STAILQ_INSERT_TAIL(h, e, f) \
  ((void)(STAILQ_NEXT(e, f) = 0, *(h)->stqh_last = (e), (h)->stqh_last = &STAILQ_NEXT(e, f)))
#define STAILQ_REMOVE_HEAD(h, f) \
  do { \
    if (!(STAILQ_FIRST(h) = STAILQ_NEXT(STAILQ_FIRST(h), f))) (h)->stqh_last = &STAILQ_FIRST(h); \
  } while (0)
#define STAILQ_REMOVE(h, e, type, f) __Q_UNLINK(STAILQ_FIRST(h), e, type, f.stqe_next, (h)->stqh_last = __slot)

#define SIMPLEQ_HEAD STAILQ_HEAD
#define SIMPLEQ_HEAD_INITIALIZER STAILQ_HEAD_INITIALIZER
#define SIMPLEQ_ENTRY STAILQ_ENTRY
#define SIMPLEQ_FIRST STAILQ_FIRST
#define SIMPLEQ_NEXT STAILQ_NEXT
#define SIMPLEQ_EMPTY STAILQ_EMPTY
#define SIMPLEQ_INIT STAILQ_INIT
#define SIMPLEQ_FOREACH STAILQ_FOREACH
#define SIMPLEQ_FOREACH_SAFE STAILQ_FOREACH_SAFE
#define SIMPLEQ_INSERT_HEAD STAILQ_INSERT_HEAD
#define SIMPLEQ_INSERT_AFTER STAILQ_INSERT_AFTER
#define SIMPLEQ_INSERT_TAIL STAILQ_INSERT_TAIL
#define SIMPLEQ_REMOVE_HEAD STAILQ_REMOVE_HEAD
#define SIMPLEQ_REMOVE STAILQ_REMOVE

#define TAILQ_HEAD(name, type) struct name { struct type *tqh_first, **tqh_last; }
#define TAILQ_HEAD_INITIALIZER(head) { 0, &(head).tqh_first }
#define TAILQ_ENTRY(type) struct { struct type *tqe_next, **tqe_prev; }
#define TAILQ_FIRST(h) ((h)->tqh_first)
#define TAILQ_NEXT(e, f) ((e)->f.tqe_next)
#define __TAILQ_BEFORE(link, name) (*((struct name *)(link))->tqh_last)
#define TAILQ_LAST(h, name) __TAILQ_BEFORE((h)->tqh_last, name)
#define TAILQ_PREV(e, name, f) __TAILQ_BEFORE((e)->f.tqe_prev, name)
#define TAILQ_EMPTY(h) (!TAILQ_FIRST(h))
#define TAILQ_INIT(h) ((void)(TAILQ_FIRST(h) = 0, (h)->tqh_last = &TAILQ_FIRST(h)))
#define TAILQ_FOREACH(v, h, f) __Q_EACH(v, TAILQ_FIRST(h), TAILQ_NEXT(v, f))
#define TAILQ_FOREACH_SAFE(v, h, f, spare) __Q_EACH_SAFE(v, TAILQ_FIRST(h), TAILQ_NEXT(v, f), spare)
#define TAILQ_FOREACH_REVERSE(v, h, name, f) __Q_EACH(v, TAILQ_LAST(h, name), TAILQ_PREV(v, name, f))
#define TAILQ_FOREACH_REVERSE_SAFE(v, h, name, f, spare) \
  __Q_EACH_SAFE(v, TAILQ_LAST(h, name), TAILQ_PREV(v, name, f), spare)
#define __TAILQ_POINT_BACK(h, e, f, link) \
  if (TAILQ_NEXT(e, f)) TAILQ_NEXT(e, f)->f.tqe_prev = (link); \
  else (h)->tqh_last = (link)
#define __TAILQ_INSERT(h, slot, e, f) \
  do { \
    (e)->f.tqe_prev = &(slot); \
    __Q_LINK(slot, e, f.tqe_next); \
    __TAILQ_POINT_BACK(h, e, f, &TAILQ_NEXT(e, f)); \
  } while (0)
#define TAILQ_INSERT_HEAD(h, e, f) __TAILQ_INSERT(h, TAILQ_FIRST(h), e, f)
#define TAILQ_INSERT_AFTER(h, at, e, f) __TAILQ_INSERT(h, TAILQ_NEXT(at, f), e, f)
#define TAILQ_INSERT_TAIL(h, e, f) \
  ((void)((e)->f.tqe_prev = (h)->tqh_last, TAILQ_NEXT(e, f) = 0, *(h)->tqh_last = (e), \
          (h)->tqh_last = &TAILQ_NEXT(e, f)))
#define TAILQ_INSERT_BEFORE(at, e, f) \
  ((void)((e)->f.tqe_prev = (at)->f.tqe_prev, __Q_LINK(*(at)->f.tqe_prev, e, f.tqe_next), \
          (at)->f.tqe_prev = &TAILQ_NEXT(e, f)))
#define TAILQ_REMOVE(h, e, f) \
  do { \
    __TAILQ_POINT_BACK(h, e, f, (e)->f.tqe_prev); \
    *(e)->f.tqe_prev = TAILQ_NEXT(e, f); \
  } while (0)
#define TAILQ_CONCAT(h, rest, f) \
  do { \
    if (TAILQ_EMPTY(rest)) break; \
    TAILQ_FIRST(rest)->f.tqe_prev = (h)->tqh_last; \
    *(h)->tqh_last = TAILQ_FIRST(rest); \
    (h)->tqh_last = (rest)->tqh_last; \
    TAILQ_INIT(rest); \
  } while (0)
#endif

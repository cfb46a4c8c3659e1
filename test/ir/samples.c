typedef struct node { int v; unsigned b : 3; struct node *next; union { char s[4]; long l; }; } node;
static node table[] = { { 1, 2, &table[1], { "ab" } }, [3] = { .l = 5 }, [4 ... 6].v = 7 };
int walk(node *n, int a) {
  node m = { .s = "ab", .v = 2 }, *p = &(node){ 1 };
  for (int i = 0; i < a && n; i++, n = n->next) { int z; if (n->b > 1) continue; else if (!n->v) break; z = n->s[i]; }
  return m.v + p->l + table[a].b + __builtin_offsetof(node, s[1]);
}

typedef int T;
enum colour { RED, GREEN = RED + 2, BLUE };
double mix(int a, unsigned char b, char *s, float f) {
  a = (T)-1 + (a) - b * 2 + sizeof(int) - 1 + -a++ + !*s++;
  b <<= a ? 1 : 2; s += b; f /= 2.5e1; a = s - "x" > 'c';
  switch (a) { case RED: case GREEN ... BLUE: b++; default: if (b) goto out; }
  do { T T = 3; a += (T) - 1; } while (0);
out:
  return a ?: f;
}

#define MAX(a, b) ({ __typeof__(a) x = (a); __auto_type y = (b); x > y ? x : y; })
#define CALL(f, ...) f(0, ## __VA_ARGS__)
#define NAME(x) get_ ## x
void release(char **p);
int NAME(max)(int n, ...) {
  __builtin_va_list ap; __builtin_va_start(ap, n);
  { __attribute__((cleanup(release))) char *p = __builtin_va_arg(ap, char *); if (!p) return MAX(n, 2); }
  int vla[n][2]; static const char *names[2] = { "a", __func__ };
  return CALL(NAME(max), sizeof vla, names[1]) + _Generic(n, int: 1, default: 2.0);
}

API foo_t *EXPORT make(bar_t *bar, size_t n) UNUSED;
static LIST_HEAD(items, item) all;
API int use(bar_t *bar, int k) {
  foo_t *x = (foo_t *)bar, y = { 0 };
  x->a.b[k] = UNKNOWN(k, struct item *, <) + (foo_t)k;
  TAILQ_FOREACH(x, &all, entry) printf("%" FORMAT "\n", x);
  switch (k) { case FLAG_A: return y.z; }
  return sizeof(foo_t);
}

#if defined(FAST) && LEVEL > 2
static int pick(void) { return LEVEL; }
#elif !defined(SLOW)
static int pick(void) { return 1; }
#else
static int pick(void) { return 2; }
#endif
#pragma pack(push, 2)
struct packet { char tag; int (*handler)(struct packet *, int); char data[]; };
#pragma pack(pop)
_Static_assert(sizeof(struct packet) == 10, "packed");
old(a, b) char *b; { return a + *b + pick(); }
int (*choose(struct packet *p))(struct packet *, int) { return *p->handler ? p->handler : 0; }

int jumps(int n, int *out) {
  static void *targets[] = { &&one, &&two };
  extern int shared; int grid[2][2] = { 1, 2, 3 }; union { int i; char c[4]; } u = { .c = { 1 } };
  goto *targets[n];
one:
  __asm__ volatile("nop" : "=r"(*out) : "r"(n));
  while (__builtin_expect(!!(n > 0 || shared), 1)) n--;
two:
  if (n < 0) __builtin_unreachable();
  return (void)n, grid[1][0] + u.i + (n && out) + L'x' + sizeof L"ab";
}

/* An address is copied from member to member */
struct entry { void (*handler)(void); };
struct hook { void (*go)(void); };
void reset(void) {}
struct entry table[] = { { reset } };
void bind(struct hook *h) { h->go = table[0].handler; }
void fire(struct hook *h) { h->go(); }

/* An address is returned */
typedef int (*decoder)(void);
static int decode_png(void) { return 0; }
static decoder choose(int kind) { return kind ? decode_png : 0; }
int at_once(void) { return choose(1)(); }
int later(void) { decoder d = choose(1); return d(); }

/* An address passes through a parameter into a union */
typedef int (*native)(void);
struct value { union { native f; long n; } as; };
struct entry { const char *name; native f; };
static int length(void) { return 0; }
static const struct entry library[] = { { "len", length } };
void push(struct value *v, native f) { v->as.f = f; }
void open_library(struct value *v) { push(v, library[0].f); }
static int enter(native f) { return (*f)(); }
int call(struct value *v) { return enter(v->as.f); }

/* A function that calls its parameter joins no two of its callers */
void with_lock(void (*job)(void)) { job(); }
void retry(void (*job)(void)) { with_lock(job); }
void flush(void) {}
void scan(void) {}
void sync_all(void) { retry(flush); }
void probe(void) { with_lock(scan); }

/* A library's function is not the project's only one of that name */
#include <signal.h>
void stop(void) { kill(1, 9); }

/* A library's function is not the project's only one of that name */
void kill(void) {}

/* Nor is it a function of another program */
#include <unistd.h>
int main(void) { return close(1); }

/* Nor is it a function of another program */
int close(int fd) { return 0; }
int main(void) { return 0; }

/* C does not call a C++ function */
void init(void);
void boot(void) { init(); }

/* A call inside an unknown macro's arguments may be no call */
int open() { return 0; }

/* An operand that is not evaluated */
int size(void) { return 0; }
int width(void) { typeof(size()) x = 0; return sizeof(size()) + x; }

/* Steps and designators are assignments */
struct counter { int n; };
void up(struct counter *c) { c->n++; }
void down(struct counter *c) { --c->n; }
struct counter start = { .n = 1 };

/* An attribute macro where a struct's name would be */
struct frame {
  union __packed {
    int all;
    struct __packed { int low; };
  };
};
struct __packed box { int (*go)(void); };
struct other { struct __packed { int (*go)(void); } in; };
int leaf(void) { return 0; }
struct other one = { .in = { .go = leaf } };
int top(struct other *o) { return o->in.go(); }

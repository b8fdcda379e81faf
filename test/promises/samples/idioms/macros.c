/* A function whose name is pasted */
int load(void);
#define GETTER(n) int get_##n(void) { return load(); }
GETTER(size)
GETTER(mode)
int use(void) { return get_size(); }

/* Macros that define functions through other macros, in a header */
#include "flags.h"
int wait(void) { return PageLocked(); }

/* A macro as a function's head */
#define HANDLER(n) int n(void)
int reply(void);
HANDLER(on_ping) { return reply(); }
int loop(void) { return on_ping(); }

/* A head that opens a block, which another macro closes */
#define BEGIN_TEST(n) static void n(void) { start(); {
#define END_TEST } }
void start(void) {}
void leaf(void) {}
BEGIN_TEST(first) { leaf(); } END_TEST
void run(void (*test)(void)) { test(); }
void suite(void) { run(first); }

/* A macro that wraps a name, in a definition and in a call */
#define NS(x) lib_##x
void inner(void);
void NS(init)(void) { inner(); }
void start(void) { NS(init)(); }

/* A macro that wraps a name, in a definition and in a call */
void init(void) {}
void other(void) { init(); }

/* A file that is included twice, with two prefixes */
static int narrow_step(void) { return 1; }
static int wide_step(void) { return 2; }
#define PREFIX(n) narrow_##n
#include "scan.inc"
#undef PREFIX
#define PREFIX(n) wide_##n
#include "scan.inc"
int go(void) { return wide_scan(); }

/* A macro that renames a definition */
#include "config.h"
void bump(void);
void port_tick(void) { bump(); }

/* A macro that renames a definition */
void SysTick_Handler(void);
void fake_tick(void) { SysTick_Handler(); }

/* A macro with no parameters makes a call */
struct task { int id; };
struct task *get_current(void);
void next_char(void *);
#define current get_current()
#define NEXT next_char(parser)
int own_id(void) { return current->id; }
void skip(void *parser) { NEXT; }

/* An X-macro list */
enum { OP_add, OP_sub };
#define OPS(X) X(add) X(sub)
void op_add(void) {}
void op_sub(void) {}
#define CASE(n) case OP_##n: op_##n(); break;
void run(int op) { switch (op) { OPS(CASE) } }
#define NAME(n) #n,
const char *name(int op) { static const char *all[] = { OPS(NAME) }; return all[op]; }

/* A table entry whose handler's name is pasted */
struct attribute { int (*show)(void); };
#define ATTRIBUTE_RO(n) struct attribute attr_##n = { .show = n##_show }
static int heat_show(void) { return 0; }
static ATTRIBUTE_RO(heat);
int display(struct attribute *a) { return a->show(); }

/* A table that a macro fills by position */
struct command { const char *name; void (*run)(void); };
#define COMMAND(n, f) { n, f }
void get(void) {}
struct command table[] = { COMMAND("get", get) };
void execute(struct command *c) { c->run(); }

/* A macro that calls its argument joins no two of its users */
#define TRY_FAST(f, fast) ((f) == fast ? fast() : 0)
int fast_in(void) { return 0; }
int fast_out(void) { return 0; }
int receive(int (*f)(void)) { return TRY_FAST(f, fast_in); }
int transmit(int (*f)(void)) { return TRY_FAST(f, fast_out); }

/* A macro's argument that only names a member */
#define ASK(o, call) (o)->call
struct file;
int read(int n) { return n; }
int fetch(struct file *f) { return ASK(f, read(1)); }

/* AUTOSAR's declaration macros */
#include "compiler.h"
typedef struct { P2FUNC(void, CODE, notify)(void); } Config;
void done(void) {}
FUNC(void, CODE) App_Notify(void) {}
const Config config = { App_Notify };
FUNC(void, CODE) fire(P2CONST(Config, AUTOMATIC, CFG) c, P2FUNC(void, CODE, done)(void)) { c->notify(); done(); }

/* A variable that a macro defines */
struct mutex { int held; };
#define DEFINE_MUTEX(name) struct mutex name = { 0 }
static DEFINE_MUTEX(big_lock);

/* A pasted member */
struct codec { int (*is_name2)(void); int (*is_name3)(void); };
#define IS_NAME(c, n) (c)->is_name##n()
int two(void) { return 2; }
int three(void) { return 3; }
struct codec utf8 = { two, three };
int scan(struct codec *c) { return IS_NAME(c, 2); }

/* The configuration is in a header that the build forces in */
void many(void), one(void), traced(void);
void start(void) {
#ifdef CONFIG_SMP
  many();
#else
  one();
#endif
#if defined(CONFIG_TRACE)
  traced();
#endif
}
#ifndef CONFIG_SMP
static int cpus(void) { return 1; }
#else
static int cpus(void) { return 8; }
#endif

/* A file that the build compiles twice */
void fast(void), slow(void);
void f(void) {
#ifdef FAST
  fast();
#else
  slow();
#endif
}

/* A struct has a dummy twin under an #if */
#include "public.h"
#include "private.h"
static void plain_run(void) {}
void init(struct ops *o) { o->run = plain_run; }
void go(struct context *c) { (*c->ops->run)(); }

/* Brackets close in the branches of an #if */
#define LOCAL(t) static t
void first(int x) {
  if (x == 5) {
  } else if (x &&
#if WIDE == 0
    (x == 1 || x == 3)) {
#else
    x == 2) {
#endif
  }
}
LOCAL(void)
leaf(void) {}
LOCAL(void)
second(void) { leaf(); }

/* A weak default gives way */
__attribute__((weak)) void on_receive(void) {}
void uart_irq(void) { on_receive(); }

/* A weak default gives way */
void parse(void);
void on_receive(void) { parse(); }

/* Weak by a word that no header here defines, and by a pragma */
__weak void on_receive(void) {}
#pragma weak on_idle
void on_idle(void) {}
void poll(void) { on_receive(); on_idle(); }

/* Weak by a word that no header here defines, and by a pragma */
void parse(void), doze(void);
void on_receive(void) { parse(); }
void on_idle(void) { doze(); }

/* An alias, also behind a macro */
#define weak_alias(old, new) extern __typeof(old) new __attribute__((weak, alias(#old)));
int trap(int);
int __shut(int fd) { return trap(fd); }
weak_alias(__shut, shut)

/* An alias, also behind a macro */
int shut(int);
int stop(void) { return shut(1); }

/* Assembly calls C, and C calls assembly */
void do_trap(void) {}
void finish_switch(void) {}
void switch_to(void);
void schedule(void) { switch_to(); }

/* A vector table and a start-up file for ARM */
void SystemInit(void) {}
void USART1_IRQHandler(void) {}
int main(void) { return 0; }

/* C in a yacc and a lex file */
int number(int n) { return n; }
int digits(char *s) { return 0; }
int quote(void) { return 0; }

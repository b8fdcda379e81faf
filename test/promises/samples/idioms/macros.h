/* Macros that define functions through other macros, in a header */
int bit(int);
#define TEST_FLAG(Name, b) static inline int Page##Name(void) { return bit(b); }
#define FLAG(Name, b) TEST_FLAG(Name, b)
FLAG(Locked, 1)

/* A macro that renames a definition */
#define port_tick SysTick_Handler

/* A macro's body means what it means where it is used */
#define EMIT(c) ((*(c)->log->emit)(1))
#define FAIL() app::fail()

/* A macro's body means what it means where it is used */
struct logger { void (*emit)(int); };
struct context { struct logger *log; };
namespace app { void fail(); }

/* AUTOSAR's declaration macros */
#define FUNC(type, section) type
#define VAR(type, section) type
#define P2CONST(type, a, b) const type *
#define P2FUNC(type, section, name) type (*name)

/* The configuration is in a header that the build forces in */
#define CONFIG_SMP 1

/* A struct has a dummy twin under an #if */
struct context { struct ops *ops; };
#ifdef BROKEN_COMPILER
struct ops { long dummy; };
#endif

/* A struct has a dummy twin under an #if */
struct ops { void (*run)(void); };

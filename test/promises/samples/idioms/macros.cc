/* A macro's body means what it means where it is used */
#include "types.h"
#include "macros.h"
static void print(int) {}
void app::fail() {}
void init(logger *l) { l->emit = print; }
void work(context *c) { EMIT(c); FAIL(); }

/* A variable that a macro declares hides an outer one */
struct Private { void init() {} };
struct Other { void init() {} };
Other *d;
#define WITH_PRIVATE() Private *d = 0
#define FOR_EACH(declaration, list) for (declaration : list)
void first() { WITH_PRIVATE(); d->init(); }
void second(Private *(&all)[2]) { FOR_EACH(Private *d, all) d->init(); }

/* A method that a macro makes hides a function */
#define PROPERTY(T, n) T n() const { return n##_; }
struct Box { PROPERTY(int, size) int size_; int twice() { return 2 * size(); } };
int size() { return 0; }

/* A class that a macro makes overrides a method */
struct Test { virtual void body() = 0; void run() { body(); } };
#define CASE(n) struct n##_test : Test { void body() override; }; void n##_test::body()
void leaf() {}
CASE(adds) { leaf(); }

/* A type that an #if chooses, with no database */
struct Epoll { void wait() {} };
struct Kqueue { void wait() {} };
#ifdef LINUX
typedef Epoll Poller;
#else
typedef Kqueue Poller;
#endif
void loop(Poller p) { p.wait(); }

/* A member and a local that an #if chooses, with a database */
struct Epoll { void wait() {} };
struct Kqueue { void wait() {} };
struct Loop {
#ifdef LINUX
  Epoll poller;
#else
  Kqueue poller;
#endif
  void run() { poller.wait(); }
};
void once() {
#ifndef LINUX
  Kqueue p;
#else
  Epoll p;
#endif
  p.wait();
}

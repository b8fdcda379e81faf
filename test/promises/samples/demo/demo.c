#include "demo.h"
int demo_count;
void demo_leaf(void) { demo_count = 1; }
static struct demo_ops ops = { .run = demo_leaf };
void demo_loop(void) { demo_leaf(); demo_loop(); }
void demo_pointer(struct demo_ops *o) { o->run(); }
#ifndef FAST
void demo_slow(void) { demo_leaf(); }
#endif
void demo_top(void) {
  demo_loop();
  demo_pointer(&ops);
  demo_elsewhere();
  CALL_LEAF();
#ifndef FAST
  demo_slow();
#endif
}
void demo_main(void) { demo_top(); demo_undeclared(); }

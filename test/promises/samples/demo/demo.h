#pragma once
#define CALL_LEAF() demo_leaf()
struct demo_ops { void (*run)(void); };
void demo_leaf(void);
void demo_elsewhere(void);
extern int demo_count;

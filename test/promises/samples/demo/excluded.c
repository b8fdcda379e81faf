void demo_excluded(void) {}

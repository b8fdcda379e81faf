/* Methods and C functions call each other */
int write_out(void) { return 0; }

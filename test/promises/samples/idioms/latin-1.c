/* Größe und Höhe, in Latin-1 */
int size(const char *);
int measure(void) { return size("Größe"); }

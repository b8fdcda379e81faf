namespace demo {
struct Shape { virtual int area(); };
struct Square : Shape { int area() override { return 4; } };
int measure(Shape &shape) { return shape.area(); }
template <class T> int any(T shape) { return shape.area(); }
}

/* Destructors */
struct Guard { Guard() {} ~Guard() {} };
struct Base { virtual ~Base() {} };
struct Pump : Base { Guard guard; ~Pump() {} };
void scope() { Guard g; }
void temporary() { Guard(); }
void remove(Base *b) { delete b; }
void by_hand(Guard *g) { g->~Guard(); }
void pointer_only(Guard *g, Guard &r) { Guard *p = g; }

/* An owner from the library ends its object */
#include <memory>
struct File { ~File() {} };
void work() { std::unique_ptr<File> f(new File); }

/* Operators, by sign and by name */
struct M {
  M operator*(const M &) const { return *this; }
  M &operator=(const M &) { return *this; }
  int operator[](int) const { return 0; }
  void operator()(int) {}
};
bool operator==(const M &, const M &) { return true; }
void infix(M a, M b) { a * b; }
void spelt(M a, M b) { a.operator*(b); }
void assign(M a, M b) { a = b; }
void index(M a) { a[1]; }
void functor(M step) { step(1); }
bool same(M a, M b) { return a == b; }
int numbers(int a, int b, M *p) { return a * b + (p == 0); }

/* A range-for calls begin and the iterator's operators */
struct Cursor { int operator*() { return 0; } void operator++() {} bool operator!=(Cursor) { return false; } };
struct Rows { Cursor begin() { return {}; } Cursor end() { return {}; } };
void each(Rows rows) { for (int row : rows) {} }

/* Members, bases and globals are constructed */
struct Led { Led(int) {} };
struct Clock { Clock() {} };
struct Board { Led led; Clock clock; Board() : led(1) {} };
struct Timer : Clock { Timer() {} };
Led red(2);

/* Conversions construct */
struct Slice { Slice(const char *) {} };
void put(Slice) {}
void pass() { put("key"); }
Slice give() { return {"key"}; }
void copy() { Slice s = "key"; }
typedef Slice Key;
void alias() { Key k("key"); }
struct Name : Slice { using Slice::Slice; };
void inherited() { Name n("key"); }

/* emplace constructs */
#include <vector>
struct Pump { Pump(int) {} };
void add(std::vector<Pump> &pumps) { pumps.emplace_back(1); }

/* std::function and std::bind */
#include <functional>
struct Button {
  std::function<void()> action;
  void save() {}
  void wire() { action = std::bind(&Button::save, this); }
  void click() { action(); }
};

/* C does not call a C++ function */
void init(int n) {}

/* A call inside an unknown macro's arguments may be no call */
#include <gmock/gmock.h>
struct Db { virtual void open() = 0; };
void test(Db &db) { EXPECT_CALL(db, open()); }

/* Captures, generic lambdas and bindings hide outer names */
struct A { void go() {} };
struct B { void go() {} };
struct S {
  A *p;
  void capture(B *b) { auto l = [p = b] { p->go(); }; }
};
void generic(A x) { auto l = [](auto x) { x.go(); }; l(B()); }

/* A dependent base is not searched */
void log() {}
template <class T> struct Base { void log() {} };
template <class T> struct Derived : Base<T> { void plain() { log(); } void own() { this->log(); } };

/* A result's type hangs on a template's argument */
struct Person { struct Reader { int id() { return 0; } }; };
struct Order { struct Reader { int id() { return 0; } }; };
template <class T> using ReaderFor = typename T::Reader;
struct Message { template <class T> ReaderFor<T> root() { return {}; } };
template <class T> struct List { struct Reader { typename T::Reader operator[](int) { return {}; } }; };
int one(Message m) { return m.root<Person>().id(); }
int many(List<Order>::Reader orders) { auto first = orders[0]; return first.id(); }

/* The methods of a local struct */
void leaf() {}
void outer() {
  struct Local { void first() {}
    void last(const char *s, Local &l) { leaf(); }
  } local;
  local.first();
}

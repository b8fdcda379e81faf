import { describe, expect, it } from "vitest";
import { LEVELDB_SOURCES, makeFolder } from "../support/folder";
import { indexed, neighbours, openAt, treesOf } from "../support/project";
import { expectEdges } from "./expect-edges";

const CLASSES = `
struct T { int go(); }; struct Other { int go(); };
struct Derived : T {}; typedef T Alias; using Pointer = T*;
T &make(); T *find();
template <class E> struct Box { E *operator->(); E &get(); E &operator[](int); };
`;

describe("a receiver", () => {
  it.each([
    ["a parameter", "void f(T &t){ t.go(); }"],
    ["a local", "void f(){ const T *a = 0, b; b.go(); }"],
    ["a global", "extern T t; void f(){ t.go(); }"],
    ["a member", "struct H { void f(){ m->go(); } T *m; };"],
    ["a member, out of line", "struct H { void f(); T m; }; void H::f(){ this->m.go(); }"],
    ["this", "struct H : T { void f(){ this->go(); } };"],
    ["an implicit this", "struct H : Derived { void f(){ go(); } };"],
    ["a base", "void f(Derived d){ d.go(); }"],
    ["a typedef", "void f(Alias a){ a.go(); }"],
    ["an alias of a pointer", "void f(Pointer p){ p->go(); }"],
    ["a local typedef", "void f(){ typedef T L; L l; l.go(); }"],
    ["auto", "void f(){ auto &t = make(); t.go(); }"],
    ["a returned value", "void f(){ find()->go(); }"],
    ["a cast", "void f(void *p){ static_cast<T *>(p)->go(); }"],
    ["a C cast", "void f(void *p){ ((T *)p)->go(); }"],
    ["new", "void f(){ (new T)->go(); }"],
    ["a temporary", "void f(){ T().go(); }"],
    ["a unique_ptr", "void f(std::unique_ptr<T> p){ p->go(); }"],
    ["make_shared", "void f(){ auto p = std::make_shared<T>(); p.get()->go(); }"],
    ["an optional", "void f(std::optional<T> o){ (*o).go(); }"],
    ["an element of a vector", "void f(std::vector<T *> &v){ v[0]->go(); }"],
    ["an element of a map", "void f(std::map<Other, T> &m){ m.at(k).go(); }"],
    ["an iterator", "void f(){ std::vector<T *>::iterator i; (*i)->go(); }"],
    ["a map's iterator", "void f(std::map<Other, T> m){ auto i = m.find(k); i->second.go(); }"],
    ["a range-for variable", "void f(std::list<T> l){ for (const auto &t : l) t.go(); }"],
    ["a structured binding", "void f(std::map<Other, T> m){ for (auto &[k, v] : m) v.go(); }"],
    ["a lambda's parameter", "void f(Other t){ each([&](T &t){ t.go(); }); }"],
    ["a variable in a condition", "void f(Other *t){ if (T *t = find()) t->go(); }"],
    ["the project's own smart pointer", "void f(Box<T> b){ b->go(); }"],
    ["what a template's method returns", "void f(Box<Box<T>> b){ b.get()[1].go(); }"],
    [
      "what a function template returns",
      "template <class E> E *as(void *); void f(){ as<T>(0)->go(); }",
    ],
  ])("may be %s", async (_, source) => {
    const project = await indexed({ "a.cc": CLASSES + source });
    expect(await neighbours(project, "callers", "T::go")).toEqual([
      expect.stringMatching(/^(H::)?f$/),
    ]);
    expect(await neighbours(project, "callers", "Other::go")).toEqual([]);
  });

  it("that is unknown gives guesses, among the methods that take those arguments", async () => {
    const project = await indexed({
      "a.cc": `${CLASSES} struct Third { int go(int); }; template <class X> void f(X x){ x.go(); }`,
    });
    await expectEdges(project, ["f → Other::go (guess)", "f → T::go (guess)"]);
  });

  it("from outside the project is not ours", async () => {
    const project = await indexed({
      "a.cc":
        "struct A{int size();}; struct B{int size();}; int f(A &a, std::string s){ return a.size()+s.size(); }",
    });
    await expectEdges(project, ["f → A::size"]);
    const [[, caller]] = await treesOf(project, "callers", "A::size");
    expect(caller.sites).toHaveLength(1);
  });
});

describe("an overload", () => {
  it.each([
    ["void log(int); void log(const char*, int = 0);", 'log("x")', "(const char*, int)"],
    ["void log(int); void log(int, int);", "log(a, b)", "(int, int)"],
    ["void log(int); void log(double);", "log(1.5f)", "(double)"],
    ["void log(long); void log(unsigned);", "log(1u)", "(unsigned)"],
    [
      "void log(bool); void log(const std::string &);",
      "log(std::string())",
      "(const std::string&)",
    ],
    [
      "struct B{}; struct D:B{}; struct E{}; D *d; void log(B*); void log(E*); void log(void*);",
      "log(d)",
      "(B*)",
    ],
    ["struct S{ S(const char*); }; struct U{}; void log(S); void log(U);", 'log("x")', "(S)"],
    [
      "void log(const char*, ...); void log(const char*, va_list);",
      'log("x", "y")',
      "(const char*, ...)",
    ],
    ["struct V{}; V v; V operator+(V, V); void log(V); void log(float);", "log(v + v)", "(V)"],
    ["template <class X> void log(X, X); void log(long, long);", "log(1, 'c')", "(long, long)"],
    [
      "LIB_API ::std::string s(); void log(const char*); void log(int);",
      "log(s().c_str())",
      "(const char*)",
    ],
    ["enum E{e}; void log(E); void log(int);", "log(e)", "(E)"],
    ["template <class X> void log(X); void log(int);", "log(1)", "(int)"],
    ["template <class X> void log(X); void log(int);", "log('c')", "(X)"],
    ["struct S{}; S s; void log(const S&); void log(S&&);", "log(std::move(s))", "(S&&)"],
    ["struct S{ void log(); void log() const; }; const S s;", "s.log()", "() const"],
  ])("of %s is chosen for %s", async (declarations, call, signature) => {
    const project = await indexed({ "a.cc": `${declarations} void f(){ ${call}; }` });
    const [rows] = await treesOf(project, "callees", "f");
    const logs = rows.filter(({ name }) => name === "log");
    expect(logs.map((row) => [row.signature, row.edge])).toEqual([[signature, "direct"]]);
  });

  it("is a guess when the argument's type is unknown", async () => {
    const project = await indexed({
      "a.cc": "void log(int); void log(char*); void f(){ log(mystery); }",
    });
    await expectEdges(project, ["f → log (guess)", "f → log (guess)"]);
  });

  it("is one function with its prototype, whose types are spelled otherwise", async () => {
    const project = await indexed({
      "a.h": "namespace n { typedef int Id; struct A { void put(Id id = 0); void put(char *); }; }",
      "a.cc":
        '#include "a.h"\nusing namespace n;\nvoid A::put(int){}\nvoid A::put(char *){}\nvoid f(A a){ a.put(); }',
    });
    expect(await neighbours(project, "callers", "put@a.cc:3")).toEqual(["f"]);
    expect(await treesOf(project, "callers", "n::A::put")).toHaveLength(2);
  });
});

it.each([
  [
    "namespaces and a using directive",
    "namespace a{void g();} namespace b{void g(); void f(){ g(); }} using namespace a; void h(){ g(); }",
    ["b::f → b::g", "h → a::g"],
  ],
  [
    "a using declaration and a namespace alias",
    "namespace a::b{void g();} namespace c{void g();} namespace x = a::b; void f(){ x::g(); } void h(){ using c::g; g(); }",
    ["f → a::b::g", "h → c::g"],
  ],
  [
    "unnamed and inline namespaces",
    "namespace a{ inline namespace v1{void g();} namespace {void k(){}} } void f(){ a::g(); a::k(); }",
    ["f → a::g", "f → a::k"],
  ],
  [
    "a method that hides a function",
    "void g(); struct A{ void g(); void f(){ g(); ::g(); } };",
    ["A::f → A::g", "A::f → g"],
  ],
  [
    "nested classes defined outside",
    "struct A{ struct B; static void s(); }; struct A::B{ void m(); }; void A::B::m(){ s(); }",
    ["A::B::m → A::s"],
  ],
  [
    "the namespace of an argument",
    "namespace n{ struct S{}; void show(S); } namespace m{ void show(int); } void f(n::S s){ show(s); }",
    ["f → n::show"],
  ],
  [
    "namespaces that macros open",
    `#define LIB_BEGIN_NS namespace lib { inline namespace v1 {\n#define LIB_END_NS }}
     LIB_BEGIN_NS\nvoid g();\nnamespace in { void k(); }\nLIB_END_NS
     NAMESPACE_BEGIN(other)\nvoid g();\nNAMESPACE_END(other)
     void g(); void f(){ lib::g(); lib::in::k(); } void h(){ g(); other::g(); }`,
    ["f → lib::g", "f → lib::in::k", "h → g", "h → other::g"],
  ],
  [
    "a template with a specialisation",
    "template <class T> void show(T){ any(); } template <> void show<int>(int){ one(); } void f(){ show(1); }",
    ["f → show", "show → any", "show → one"],
  ],
  [
    "a using of the library's function",
    "struct A { int n; void swap(A &o){ using std::swap; swap(n, o.n); } };",
    ["A::swap → swap"],
  ],
  ["the library's namesake", "void sort(int); void f(){ std::sort(a); }", ["f → std::sort"]],
  [
    "constructors",
    "struct B{ B(int); }; struct D:B{ D():B(1){} }; void f(){ new D; } void g(){ std::make_unique<B>(2); }",
    ["D::D → B::B", "f → D::D", "g → B::B", "g → std::make_unique"],
  ],
  [
    "a test's fixture",
    "struct Fixture{ void help(); }; TEST_F(Fixture, Case){ help(); }",
    ["TEST_F(Fixture,Case) → Fixture::help"],
  ],
  [
    "a virtual call",
    "struct B{virtual void f();}; struct D:B{void f() override{}}; void use(B&b){ b.f(); }",
    ["use → B::f", "use → D::f (virtual)"],
  ],
  [
    "a virtual call that only some overriders can answer",
    `struct B{virtual void f(); void f(int);}; struct L:B{}; struct LL:L{void f();}; struct R:B{void f();};
     void use(L&l){ l.f(); } void base(R&r){ r.B::f(); }`,
    ["base → B::f", "use → B::f", "use → LL::f (virtual)"],
  ],
  [
    "a method that only hides",
    "struct B{void f();}; struct D:B{void f();}; void use(B&b){ b.f(); }",
    ["use → B::f"],
  ],
])("resolves %s", async (_, source, edges) => {
  await expectEdges(await indexed({ "a.cc": source }), edges);
});

it(
  "finds who reaches DBImpl::Get in LevelDB, and no caller of another Get",
  { tags: "long" },
  async () => {
    const project = await openAt(LEVELDB_SOURCES, makeFolder());
    await project.update({ settings: { exclude: ["**/*_test.*", "**/*bench*"] } });
    expect(await neighbours(project, "callers", "DBImpl::Get")).toEqual(["leveldb_get (virtual)"]);
  },
);

it("keeps a pure virtual method apart from an overload that is defined in the class", async () => {
  const project = await indexed({
    "a.cc": `struct Text {}; struct Pin { Text *self(); };
struct DB {
  virtual int get(Text *into) = 0;
  virtual int get(Pin *into) { return get(into->self()); }
};
void text(DB *db, Text t){ db->get(&t); }
void pin(DB *db, Pin p){ db->get(&p); }`,
  });
  expect(await neighbours(project, "callers", "get@a.cc:3")).toEqual(["DB::get", "text"]);
  expect(await neighbours(project, "callers", "get@a.cc:4")).toEqual(["pin"]);
});

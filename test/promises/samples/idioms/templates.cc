#include <map>

NS_BEGIN
namespace shapes::flat {

template <class T, int N = 4> struct ShapeBox {
  using Item = T;
  T *operator->() const;
  Item &at(int index);
  template <class U> U *as() noexcept(N > 1) { return static_cast<U *>(at(0).self()); }
};
template <> struct ShapeBox<bool, 1> { bool at(int); };

class LIB_API Shape : public Counted<Shape>, private Noncopyable {
 public:
  enum class Kind : char { Round, Square };
  explicit Shape(Kind kind = Kind::Round) : kind_(kind), sides_{count(kind)} {}
  virtual ~Shape();
  virtual double area() const = 0;
  operator bool() const { return area() > 0; }
  friend bool operator==(const Shape &a, const Shape &b) { return a.area() == b.area(); }
  Shape *self();
  static int count(Kind);

 private:
  Kind kind_ GUARDED_BY(lock_);
  int sides_ = count(Kind::Square);
};

struct ShapeCircle final : Shape {
  auto area() const -> double override;
};

auto ShapeCircle::area() const -> double { return scale(3.14) * scale(1'000); }

void scale(int);
double scale(double, const char *label = R"x(a " b)x");

}  // namespace shapes::flat
NS_END

namespace plane = shapes::flat;
using namespace plane;

static double total(std::map<int, std::unique_ptr<Shape>> &all, ShapeBox<ShapeCircle> box) try {
  double sum = box->area() + box.at(1).area();
  for (const auto &[key, shape] : all) sum += shape->area();
  struct Adder { void add(Shape *s) { s->self()->area(); } } adder;
  auto visit = [&](Shape &shape) { adder.add(&shape); };
  if (auto found = all.find(2); found != all.end()) visit(*found->second);
  return sum < 1 ? (new ShapeCircle)->area() : box.template as<Shape>()->area();
} catch (const std::exception &error) {
  return report(error.what());
}

TEST_F(ShapeCircle, HasArea) { EXPECT_EQ(area(), total({}, {})) << "area"; }

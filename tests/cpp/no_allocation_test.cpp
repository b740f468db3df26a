// A fit from the headers is noexcept and allocates nothing, on success, adjustment and failure.
// Nor does a draw allocate.
#include <cstdlib>
#include <limits>
#include <new>
#include <type_traits>

#include "check.hpp"
#include "phasefit/detail/portability.hpp"
#include "phasefit/fit.hpp"
#include "phasefit/sampler.hpp"

namespace {
int allocations = 0;
}

// The array and nothrow forms call this one.
PHASEFIT_NOINLINE void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
PHASEFIT_NOINLINE void operator delete(void* memory) noexcept { std::free(memory); }
PHASEFIT_NOINLINE void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

namespace {

using namespace phasefit;

// Marks each status met in a bit of the result.
template <class T>
unsigned fit_and_draw(const Options& options) {
  static_assert(noexcept(fit(T{}, T{}, T{})) && noexcept(fit_aph(T{}, T{}, T{}, options)));
  static_assert(std::is_trivially_copyable_v<Fit<EC<T>>> &&
                std::is_trivially_copyable_v<Fit<MinimalAPH<T>>>);
  using Limits = std::numeric_limits<T>;
  const T values[] = {-1, Limits::denorm_min(), 1, T(1.001), 1.5, 2, 3, 20, Limits::quiet_NaN()};
  std::mt19937_64 engine(1);
  unsigned seen = 0;
  const auto use = [&](const auto& result) {
    seen |= 1u << static_cast<int>(result.status);
    if (result) CHECK(Sampler(result.law)(engine) >= 0);
  };
  for (const T mu2 : values) {
    for (const T mu3 : values) {
      use(fit(T(1), mu2, mu3, options));
      use(fit_aph(T(1), mu2, mu3, options));
      use(fit_erlangs(T(1), mu2, mu3, options));
    }
  }
  return seen;
}

}  // namespace

int main() {
  const Sampler coxian(Coxian{{3, 1, 3, 3}, {0.9, 0.8, 0.7}});
  allocations = 0;
  unsigned seen = 0;
  for (const Method method : {Method::improved, Method::simple, Method::stable, Method::compact}) {
    for (const Form form : {Form::raw, Form::normalized, Form::stats}) {
      for (const bool nearest : {false, true}) {
        const Options options{method, form, 0, 100, nearest};
        seen |= fit_and_draw<float>(options) | fit_and_draw<double>(options);
      }
    }
  }
  std::mt19937_64 engine(1);
  SampleMoments moments;
  for (int i = 0; i < 100; ++i) moments.add(coxian(engine));
  Sampler<ErlangMixture<double>> refitted;
  refitted.param(fit_erlangs(moments));
  CHECK(allocations == 0);
  CHECK(seen == 0b1'1111'1111);  // all nine statuses

  operator delete(operator new(1));
  CHECK(allocations == 1);  // the counter counts
  return check::exit_code();
}

// The evaluation and sampling headers, as a C++ user meets them.
#include <cmath>
#include <cstdint>
#include <limits>
#include <phasefit/evaluation.hpp>
#include <phasefit/sampler.hpp>
#include <random>
#include <sstream>
#include <type_traits>

#include "check.hpp"

namespace {

using phasefit::EC;
using phasefit::ErlangMixture;
using phasefit::MinimalAPH;
using phasefit::Sampler;

constexpr EC<double> ec{5, 0.75, 2.5, 5, 1. / 3, 0.1};
constexpr MinimalAPH<float> aph{4, 0.3F, 2, 5, true};
constexpr ErlangMixture<double> mixture{3, 0.25, 4, 1. / 3};

// Gives `value` for a while, and then random bits so that rejection loops end.
struct StuckEngine {
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()() { return calls++ < 8 ? value : rest(); }

  result_type value;
  int calls = 0;
  std::mt19937_64 rest{};
};

void closed_forms() {
  // Zero with probability 1/2, else exponentials of rates 1 and 2 in series.
  const EC<double> law{2, 0.5, 1, 1, 2, 1};
  const double e = std::exp(-3.0), above = e - e * e / 2, density = e - e * e;
  static_assert(noexcept(phasefit::cdf(law, 3)));
  CHECK(check::close(phasefit::pdf(law, 3), density, 1e-14));
  CHECK(check::close(phasefit::logpdf(law, 3), std::log(density), 1e-14));
  CHECK(check::close(phasefit::cdf(law, 3), 1 - above, 1e-14));
  CHECK(check::close(phasefit::logcdf(law, 3), std::log1p(-above), 1e-14));
  CHECK(check::close(phasefit::sf(law, 3), above, 1e-14));
  CHECK(check::close(phasefit::logsf(law, 5000), -5000, 1e-14));
  CHECK(check::close(phasefit::hazard(law, 3), density / above, 1e-14));
  CHECK(check::close(phasefit::ppf(law, 1 - above), 3, 1e-13));
  CHECK(check::close(phasefit::isf(law, above), 3, 1e-13));
  CHECK(check::close(phasefit::laplace(law, 1), 0.5 + 0.5 / 3, 1e-15));
  CHECK(phasefit::mass_at_zero(law) == 0.5 && phasefit::mean(law) == 0.75);
  CHECK(phasefit::moment(law, 2) == 1.75 && phasefit::variance(law) == 1.1875);
  CHECK(phasefit::standard_deviation(MinimalAPH<float>{4, 1, 2, 2, false}) == 1);
}

void closed_forms_of_a_mixture() {
  const ErlangMixture<float> law{2, 0.25, 2, 1};
  const double e = std::exp(-3.0), above = 0.75 * 7 * e * e + 0.25 * 4 * e;
  CHECK(check::close(phasefit::pdf(law, 3), 0.75 * 12 * e * e + 0.25 * 3 * e, 1e-14));
  CHECK(check::close(phasefit::sf(law, 3), above, 1e-14));
  CHECK(check::close(phasefit::ppf(law, 1 - above), 3, 1e-13));
  CHECK(check::close(phasefit::logsf(law, 5000), std::log(0.25 * 5001) - 5000, 1e-14));
  CHECK(check::close(phasefit::laplace(law, 2), 0.75 / 4 + 0.25 / 9, 1e-15));
  CHECK(phasefit::mass_at_zero(law) == 0 && phasefit::mean(law) == 1.25);
  CHECK(phasefit::moment(law, 2) == 2.625 && phasefit::variance(law) == 1.0625);
  CHECK(check::close(phasefit::draws_needed(law, 1, 0.1), 68, 1e-14));
  CHECK(check::close(phasefit::draws_needed(ErlangMixture<double>{1, 0, 1e200, 1}), 19e4, 1e-14));
  CHECK(std::isnan(phasefit::draws_needed(law, 0)) &&
        std::isnan(phasefit::draws_needed(law, 3, 0)));
  CHECK(std::isnan(phasefit::mean(ErlangMixture<double>{2, 0.25, 1, 2})));
}

void extremes_stay_probabilities() {
  const double sizes[] = {1e-300, 1e-20, 1, 1e20, 1e300};
  for (const int n : {2, 3, 40}) {
    for (const double y : sizes) {
      for (const double x1 : sizes) {
        for (const double x2 : sizes) {
          const EC<double> law{n, 1, y, x1, x2, 0.5};
          for (const double t : {5e-324, 1e-300, 1e-20, 1.0, 1e20, 1e300, 1.7e308}) {
            const double below = phasefit::cdf(law, t), above = phasefit::sf(law, t);
            CHECK(below >= 0 && above >= 0 && std::abs(below + above - 1) < 1e-14);
            CHECK(phasefit::pdf(law, t) >= 0 && phasefit::hazard(law, t) >= 0);
          }
          CHECK(check::close(phasefit::cdf(law, phasefit::ppf(law, 0.3)), 0.3, 1e-12));
        }
      }
    }
  }
}

void failed_fit_is_refused() {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  const EC<double> failed{0, nan, nan, nan, nan, nan};
  CHECK(std::isnan(phasefit::cdf(failed, 1)) && std::isnan(phasefit::mean(failed)));
  bool thrown = false;
  try {
    Sampler{failed};
  } catch (const std::invalid_argument&) {
    thrown = true;
  }
  CHECK(thrown);
}

template <class Law>
void standard_requirements(const Law& law) {
  using D = Sampler<Law>;
  using P = typename D::param_type;
  static_assert(std::is_same_v<typename P::distribution_type, D>);
  static_assert(std::is_copy_assignable_v<D> && std::is_copy_assignable_v<P>);
  D x(law), y;
  const P p(law);
  CHECK(x != y && x.param() == p && y.param() != p && D(p) == x && y == D());
  std::mt19937 g, h;
  static_assert(std::is_same_v<decltype(x(g)), typename D::result_type>);
  x.reset();
  CHECK(x(g) == y(h, p));
  CHECK(x.min() == 0 && std::isinf(x.max()));

  std::wstringstream text;
  text << std::hex << std::fixed << std::boolalpha;
  const auto flags = text.flags();
  text << x;
  text >> y;
  CHECK(text && y == x && text.flags() == flags && text.precision() == 6);
  std::istringstream bad("3 7 1 1 1 1");
  CHECK(!(bad >> y) && y == x);
  y.param(P());
  CHECK(y == D());
}

// The share of variates below five quantiles, within four standard errors.
template <class Engine, class Law>
void follows_its_law(const Law& law) {
  constexpr int count = 20000;
  Engine engine;
  const Sampler sampler(law);
  for (double q = 0.3; q < 1; q += 0.17) {
    const double x = phasefit::ppf(law, q);
    int below = 0;
    for (int i = 0; i < count; ++i) below += sampler(engine) <= x;
    CHECK(std::abs(below - q * count) < 4 * std::sqrt(q * (1 - q) * count));
  }
}

void extreme_bits_give_finite_variates() {
  for (const std::uint64_t word : {std::uint64_t{0}, UINT64_MAX, UINT64_MAX << 9}) {
    for (const int n : {1, 3, 4, 5000}) {
      StuckEngine engine{word};
      const double x = Sampler(EC<double>{n, 1, 1, 1, 1, 0})(engine);
      CHECK(x > 0 && std::isfinite(x));
    }
  }
}

}  // namespace

int main() {
  closed_forms();
  closed_forms_of_a_mixture();
  extremes_stay_probabilities();
  failed_fit_is_refused();
  standard_requirements(ec);
  standard_requirements(aph);
  standard_requirements(mixture);
  standard_requirements(phasefit::Coxian<float>{{2, 0.3F, 2}, {0.7F, 0.1F}, 0.2F});
  follows_its_law<std::mt19937_64>(ec);
  follows_its_law<std::minstd_rand>(ec);
  follows_its_law<std::mt19937>(aph);
  follows_its_law<std::mt19937>(mixture);
  extreme_bits_give_finite_variates();
  return check::exit_code();
}

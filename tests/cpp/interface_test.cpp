// What a simulator's author writes. This is built twice: with exceptions and without.
#include <cmath>
#include <cstdint>
#include <limits>
#include <phasefit/phasefit.hpp>
#include <random>
#include <stdexcept>
#include <type_traits>

#include "check.hpp"

namespace {

using namespace phasefit;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

template <class Expected, class Found>
constexpr bool has_type(const Found&) {
  return std::is_same_v<Expected, Found>;
}

void mixed_arguments() {
  CHECK(Sampler(fit(1.0, 3, 20.0)) == Sampler(fit(1.0, 3.0, 20.0)));
  CHECK(Sampler(fit_aph(1, 3u, 20LL)) == Sampler(fit_aph(1.0, 3.0, 20.0)));
  CHECK(fit_erlangs(1, 3, 20, {}, 5).law.order == 5);
  CHECK(has_type<Fit<EC<double>>>(fit(1.0F, 3, 20.0F)));
  CHECK(has_type<Fit<EC<float>>>(fit(1.0F, 3.0F, 20.0F)));
  CHECK(has_type<Fit<EC<float>>>(fit<float>(1.0, 3, 20.0)));
  // These are the moments of three phases only if the floats count as rounded.
  const float m2 = 4.0F / 3, mu3 = 20.0F / 9;
  CHECK(fit(1, m2, mu3).law.n == 3 && fit(1.0, double{m2}, double{mu3}).law.n > 3);
  CHECK(classify(2, 3).region == Region::m && feasible(2, 3.5) && !feasible(3, 2));
  CHECK(min_phases(1.5, 2) == 2 && in_coxian(1.5, 2, 2) && in_sv(3, 9.0, 2));
  CHECK(m3_bounds(2, 3).lower == m3_bounds(2.0, 3).lower);
}

void new_parameters() {
  const auto first = fit_erlangs(1, 3, 20), second = fit_erlangs(2, 5, 16);
  Sampler sampler(first);
  using Parameters = decltype(sampler)::param_type;
  CHECK(sampler && sampler == Sampler(first.law));
  std::mt19937 engine, twin;
  CHECK(sampler(engine, Parameters(second)) == Sampler(second)(twin));
  sampler.param(second);
  CHECK(sampler == Sampler(second));
  sampler.param(first.law);
  CHECK(sampler == Sampler(first));
  sampler.param({3, 0.5, 4, 1});
  CHECK(sampler.law().order == 3);

  Sampler series(Coxian{{2, 0.5}, {0.25}});
  series.param({{4}, {}, 1});
  CHECK(series(engine) == 0);
}

// An exception leaves the sampler as it was. Without exceptions it turns false and draws NaN.
template <class Law, class Invalid>
void is_refused(const Invalid& invalid) {
  Sampler<Law> sampler;
#if defined(PHASEFIT_EXCEPTIONS)
  try {
    sampler.param(invalid);
    CHECK(false);
  } catch (const std::invalid_argument&) {
    CHECK(sampler == Sampler<Law>());
  }
#else
  std::mt19937 engine;
  sampler.param(invalid);
  CHECK(!sampler && !sampler.param() && !Sampler<Law>(invalid) && std::isnan(sampler(engine)));
  sampler.param({});
  CHECK(sampler && sampler(engine) > 0);
#endif
}

template <class Law>
void is_refused(const Law& invalid) {
  is_refused<Law, Law>(invalid);
}

void invalid_parameters() {
  is_refused<EC<double>, Fit<EC<double>>>(fit(1, 3, 2));
  is_refused<ErlangMixture<double>, Fit<ErlangMixture<double>>>(fit_erlangs(1, 3, 2));
  for (const double rate : {0.0, -1.0, not_a_number, infinity}) {
    is_refused(EC<double>{3, 1, rate, 1, 1, 0});
    is_refused(MinimalAPH<double>{3, 1, 1, rate, true});
    is_refused(ErlangMixture<double>{3, 0.5, rate, rate});
    is_refused(Coxian{{1, rate}, {0.5}});
  }
  for (const double p : {-0.1, 1e30, not_a_number, infinity}) {
    is_refused(EC<double>{3, p, 1, 1, 1, 0});
    is_refused(ErlangMixture<double>{3, p, 2, 1});
    is_refused(Coxian{{1, 1}, {p}});
    is_refused(Coxian<double>{{1}, {}, p});
  }
  for (const std::int32_t order : {0, -1, INT32_MIN}) {
    is_refused(EC<double>{order, 1, 1, 1, 1, 0});
    is_refused(ErlangMixture<double>{order, 0.5, 2, 1});
    CHECK(order == 0 || !fit_erlangs(1, 3, 20, {}, order));
  }
  is_refused(Coxian<float>{});
  is_refused(Coxian<float>{{1, 1}});
  is_refused(Coxian<float>{{1}, {1}});
  std::mt19937 engine;
  CHECK(check::close(Sampler(EC<double>{INT32_MAX, 1, 1, 1, 1, 1})(engine), INT32_MAX, 1e-3));
}

// The headers do not check the options, but no value of them may give a fit that is not valid.
void extreme_options() {
  for (const double rtol : {0.0, -1.0, 1e300, not_a_number, infinity}) {
    for (const std::int32_t limit : {INT32_MIN, 0, 1, INT32_MAX}) {
      for (const bool nearest : {false, true}) {
        const Options options{Method::improved, Form::stats, rtol, limit, nearest};
        const auto is_sound = [](const auto& found) {
          return static_cast<bool>(found) == !std::isnan(mean(found.law));
        };
        for (const double variance : {0.0, 1e-30, 0.3}) {
          CHECK(is_sound(fit(1, variance, 3, options)) &&
                is_sound(fit_aph(1, variance, 3, options)));
          CHECK(is_sound(fit_erlangs(1, variance, 3, options, limit)));
        }
      }
    }
  }
}

void fits_to_observations() {
  SampleMoments moments;
  CHECK(fit(moments).status == Status::not_finite);
  moments.add(1, 2);
  CHECK(fit_aph(moments).status == Status::degenerate);
  moments.add(2);
  moments.add(8);
  const auto has_the_moments = [](const auto& law) {
    return check::close(moment(law, 1), 3, 1e-14) && check::close(moment(law, 2), 17.5, 1e-14) &&
           check::close(moment(law, 3), 130.5, 1e-14);
  };
  CHECK(has_the_moments(fit(moments).law) && has_the_moments(fit_aph(moments).law));
  const auto mixture = fit_erlangs(moments, {Method::improved, Form::normalized}, 30);
  CHECK(mixture.law.order == 30 && has_the_moments(mixture.law));
  moments.add(-1);
  CHECK(fit(moments).status == Status::not_positive && fit(moments).law.n == 0);
  CHECK(fit(summarize({nullptr, 300})).status == Status::not_finite);
}

}  // namespace

int main() {
  mixed_arguments();
  new_parameters();
  invalid_parameters();
  extreme_options();
  fits_to_observations();
  return check::exit_code();
}

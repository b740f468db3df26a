// The Coxian samplers of the headers and of the C interface, against closed forms.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <phasefit/sampler.hpp>
#include <random>
#include <sstream>
#include <vector>

#include "check.hpp"
#include "phasefit/phasefit.h"

namespace {

using Coxian = phasefit::Coxian<double>;
using Numbers = std::vector<double>;
using phasefit::Sampler;

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

struct CountingEngine : std::mt19937_64 {
  result_type operator()() { return ++calls, std::mt19937_64::operator()(); }
  long calls = 0;
};

struct InC {
  explicit InC(const Coxian& given) : phases(given.rates.size()) {
    status = phasefit_prepare_coxian(phases.size(), given.rates.data(),
                                     given.continue_probabilities.data(), given.mass_at_zero,
                                     phases.data(), &law);
    phasefit_seed(&generator, 1, 0);
  }

  std::vector<phasefit_coxian_phase> phases;
  phasefit_coxian law;
  phasefit_generator generator;
  int status;
};

// E[exp(-s X)] = mass_at_zero + sum over k of P(k phases) prod_{i <= k} rate_i / (rate_i + s).
double transform(const Coxian& law, double s) {
  double sum = law.mass_at_zero, term = 1 - law.mass_at_zero;
  for (std::size_t i = 0; i < law.rates.size(); ++i) {
    const double onward = i + 1 < law.rates.size() ? law.continue_probabilities[i] : 0;
    term *= law.rates[i] / (law.rates[i] + s);
    sum += term * (1 - onward);
    term *= onward;
  }
  return sum;
}

// The mean of term(x) must lie within 4.5 standard errors, in C++ and in C.
template <class Term>
void check_mean(const Coxian& law, const Term& term, double mean, double variance) {
  constexpr std::size_t count = 40'000;
  Numbers from_cpp(count), from_c(count);
  std::mt19937_64 engine(1);
  const Sampler sampler(law);
  for (double& x : from_cpp) x = sampler(engine);
  InC c(law);
  CHECK(phasefit_sample_coxian(&c.law, &c.generator, count, from_c.data()) == PHASEFIT_OK);
  for (const Numbers* variates : {&from_cpp, &from_c}) {
    double sum = 0;
    for (const double x : *variates) sum += term(x);
    CHECK(std::abs(sum / count - mean) <= 4.5 * std::sqrt(variance / count));
  }
}

void follows_its_transform(const Coxian& law, double scale) {
  for (const double s : {0.1 / scale, 1 / scale, 5 / scale}) {
    const double mean = transform(law, s), variance = transform(law, 2 * s) - mean * mean;
    check_mean(law, [s](double x) { return std::exp(-s * x); }, mean, variance);
  }
}

void follows_exact_cdfs() {
  const auto check_cdf = [](const Coxian& law, double t, double cdf) {
    check_mean(law, [t](double x) { return x <= t; }, cdf, cdf * (1 - cdf));
  };
  for (const double t : {0.0, 0.3, 2.0, 6.0}) {
    const double e = std::exp(-t);
    // A geometric number of phases is an exponential, here of rate 1, if the series is long enough.
    check_cdf({Numbers(999, 10), Numbers(998, 0.9)}, t, 1 - e);
    check_cdf({{1, 2}, {1}, 0.5}, t, 1 - e + e * e / 2);
    check_cdf({{1, 1, 1}, {1, 1}}, t, 1 - e * (1 + t + t * t / 2));
  }
}

void repeated_rates_cost_one_variate() {
  Coxian law{Numbers(100'000, 1), Numbers(99'999, 0.99999)};
  for (std::size_t i = 0; i < law.rates.size(); i += 2) law.rates[i] = 3;
  const Sampler sampler(law);
  CountingEngine engine;
  for (int i = 0; i < 1000; ++i) sampler(engine);
  CHECK(engine.calls < 5100);  // a uniform, and two gamma variates of about two words each
  follows_its_transform(law, 40'000);
}

void single_draws_repeat_bulk_ones() {
  InC c({{3, 1, 3, 3}, {0.9, 0.8, 0.7}, 0.1});
  phasefit_generator copy = c.generator;
  double bulk[50];
  CHECK(phasefit_sample_coxian(&c.law, &c.generator, 50, bulk) == PHASEFIT_OK);
  for (const double variate : bulk) {
    float single;
    CHECK(phasefit_sample_coxian_f32(&c.law, &copy, 1, &single) == PHASEFIT_OK);
    CHECK(single == static_cast<float>(variate));
  }
}

void is_refused_by_c(const Coxian& law) {
  InC c(law);
  double variate = 0;
  CHECK(c.status == PHASEFIT_INVALID_LAW && c.law.n == 0);
  CHECK(phasefit_sample_coxian(&c.law, &c.generator, 1, &variate) == PHASEFIT_INVALID_LAW);
  CHECK(std::isnan(variate));
}

void faulty_calls() {
  is_refused_by_c({});
  for (const double bad : {0.0, -1.0, not_a_number, infinity}) is_refused_by_c({{1, bad}, {1}});
  for (const double bad : {-0.1, 1.1, not_a_number}) {
    is_refused_by_c({{1, 1}, {bad}});
    is_refused_by_c({{1}, {}, bad});
  }
  const double ones[] = {1, 1};
  phasefit_coxian_phase phases[2] = {};
  phasefit_coxian law{2, phases};
  phasefit_generator generator{{1, 2, 3, 4}};
  double variate;
  CHECK(phasefit_sample_coxian(&law, &generator, 1, &variate) == PHASEFIT_INVALID_LAW);
  CHECK(phasefit_sample_coxian(nullptr, &generator, 1, &variate) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_prepare_coxian(2, nullptr, ones, 0, phases, &law) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_prepare_coxian(2, ones, nullptr, 0, phases, &law) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_prepare_coxian(2, ones, ones, 0, nullptr, &law) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_prepare_coxian(2, ones, ones, 0, phases, nullptr) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_prepare_coxian(SIZE_MAX, ones, ones, 0, phases, &law) == PHASEFIT_INVALID_LAW);
  CHECK(phasefit_prepare_coxian(1, ones, nullptr, 0, phases, &law) == PHASEFIT_OK);
}

void is_read_from_text() {
  Sampler<Coxian> sampler;
  std::istringstream text("2  2 0.5  0.25  0.125");
  CHECK(text >> sampler && sampler == Sampler(phasefit::Coxian{{2, 0.5}, {0.25}, 0.125}));
  for (const char* bad : {"", "0 0", "-1 1 1", "9999999999999 1 1", "2 1 1 1", "2 1 0 1 0"}) {
    std::istringstream in(bad);
    CHECK(!(in >> sampler) && sampler.law().rates.size() == 2);
  }
}

}  // namespace

int main() {
  follows_its_transform({{2}}, 1);
  follows_its_transform({{5, 0.3, 2, 1}, {0.9, 0.2, 0.6}, 0.25}, 1);
  follows_its_transform({{4, 1, 4, 4, 9, 1, 4, 1}, {1, 0.7, 0.8, 1, 0.6, 0.9, 0.5}}, 1);
  follows_its_transform({{1, 1, 1, 1e-9}, {1, 0, 1}}, 1);
  follows_its_transform({{1e300, 2e300}, {0.5}}, 1e-300);
  follows_its_transform({{1}, {}, 1}, 1);
  follows_exact_cdfs();
  repeated_rates_cost_one_variate();
  single_draws_repeat_bulk_ones();
  faulty_calls();
  is_read_from_text();
  return check::exit_code();
}

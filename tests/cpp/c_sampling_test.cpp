// The sampler of the C interface, through the shared library.
#include <cstdint>
#include <vector>

#include "check.hpp"
#include "phasefit/phasefit.h"

namespace {

phasefit_generator seeded(std::uint64_t seed, std::uint64_t stream = 0) {
  phasefit_generator generator;
  CHECK(phasefit_seed(&generator, seed, stream) == PHASEFIT_OK);
  return generator;
}

// The mean must lie within five standard errors, and single draws must repeat the bulk ones.
template <class T, class Law, class Sample>
void test_variates(const Law& law, Sample sample, double mean, double variance) {
  std::vector<T> variates(100'000);
  auto generator = seeded(7), copy = generator;
  CHECK(sample(&law, &generator, variates.size(), variates.data()) == PHASEFIT_OK);
  double sum = 0;
  for (const T variate : variates) {
    T single;
    CHECK(sample(&law, &copy, 1, &single) == PHASEFIT_OK && single == variate);
    sum += variate;
  }
  const double count = static_cast<double>(variates.size());
  CHECK(std::abs(sum / count - mean) < 5 * std::sqrt(variance / count));
}

void test_seeds() {
  const phasefit_ec law{1, 1, 1, 1, 1, 0};
  const auto first = [&law](phasefit_generator generator) {
    double variate;
    CHECK(phasefit_sample(&law, &generator, 1, &variate) == PHASEFIT_OK);
    return variate;
  };
  CHECK(first(seeded(0, 0)) == first(seeded(0, 0)));
  CHECK(first(seeded(0, 0)) != first(seeded(1, 0)) && first(seeded(0, 0)) != first(seeded(0, 1)));
  CHECK(first(seeded(1, 0)) != first(seeded(0, 1)));
}

void test_faulty_calls() {
  phasefit_ec law{1, 1, 1, 1, 1, 0};
  phasefit_generator generator = seeded(1), unseeded{};
  double out[2] = {};
  CHECK(phasefit_seed(nullptr, 1, 0) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_sample(&law, &unseeded, 2, out) == PHASEFIT_UNSEEDED);
  CHECK(std::isnan(out[0]) && std::isnan(out[1]));
  CHECK(phasefit_sample(nullptr, &generator, 2, out) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_sample(&law, nullptr, 2, out) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_sample(&law, &generator, 2, nullptr) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_sample(&law, &generator, 0, nullptr) == PHASEFIT_OK);
  CHECK(phasefit_fit(1, 3, 2, nullptr, &law) == PHASEFIT_IMPOSSIBLE);
  CHECK(phasefit_sample(&law, &generator, 2, out) == PHASEFIT_INVALID_LAW);
}

}  // namespace

int main() {
  // Three phases of rate 4, one of rate 2 and, half of the time, one of rate 1.
  const double ec_mean = 0.75 + 0.5 + 0.5, ec_variance = 3. / 16 + 0.25 + 0.75;
  test_variates<double>(phasefit_ec{5, 1, 4, 2, 1, 0.5}, phasefit_sample, ec_mean, ec_variance);
  test_variates<float>(phasefit_ec_f32{5, 1, 4, 2, 1, 0.5}, phasefit_sample_f32, ec_mean,
                       ec_variance);
  // Two phases of rate 4 and one of rate 1; the part that comes first is visited half of the time.
  test_variates<double>(phasefit_aph{3, 0.5, 4, 1, 1}, phasefit_sample_aph, 1.25, 0.125 + 1);
  test_variates<float>(phasefit_aph_f32{3, 0.5, 4, 1, 0}, phasefit_sample_aph_f32, 1, 0.75 + 0.125);
  test_variates<double>(phasefit_erlangs{3, 0.5, 4, 1}, phasefit_sample_erlangs, 1.875,
                        6.375 - 1.875 * 1.875);
  test_variates<float>(phasefit_erlangs_f32{1, 0.25, 2, 1}, phasefit_sample_erlangs_f32, 0.625,
                       0.875 - 0.625 * 0.625);
  test_seeds();
  test_faulty_calls();
  return check::exit_code();
}

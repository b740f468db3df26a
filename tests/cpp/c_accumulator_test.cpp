// The accumulator of the C interface, through the shared library.
#include <cmath>
#include <limits>

#include "check.hpp"
#include "phasefit/law_moments.hpp"
#include "phasefit/phasefit.h"

namespace {

// The sample 1, 1, 2, 8, whose raw moments are 3, 17.5 and 130.5.
phasefit_accumulator of_four_values() {
  const double values[] = {1, 2, 8}, weights[] = {2, 1};
  phasefit_accumulator total = PHASEFIT_EMPTY_ACCUMULATOR, last = PHASEFIT_EMPTY_ACCUMULATOR;
  CHECK(phasefit_accumulate(&total, values, weights, 2) == PHASEFIT_OK);
  CHECK(phasefit_accumulate(&total, nullptr, nullptr, 0) == PHASEFIT_OK);
  CHECK(phasefit_accumulate(&last, values + 2, nullptr, 1) == PHASEFIT_OK);
  CHECK(phasefit_accumulator_merge(&total, &last) == PHASEFIT_OK && total.weight == 4);
  return total;
}

template <class Law>
bool has_the_moments(const Law& law) {
  return check::close(moment(law, 1), 3, 1e-14) && check::close(moment(law, 2), 17.5, 1e-14) &&
         check::close(moment(law, 3), 130.5, 1e-14);
}

void statistics_and_fits() {
  const phasefit_accumulator total = of_four_values();
  phasefit_statistics found;
  CHECK(phasefit_accumulator_statistics(&total, &found) == PHASEFIT_OK);
  CHECK(check::close(found.mean, 3, 1e-15) && check::close(found.variance, 8.5, 1e-15));
  CHECK(check::close(found.skewness, 27 / std::pow(8.5, 1.5), 1e-14));

  phasefit_ec ec;
  CHECK(phasefit_fit_accumulated(&total, nullptr, &ec) == PHASEFIT_OK);
  CHECK(has_the_moments(
      phasefit::EC<double>{ec.n, ec.p, ec.lambda_y, ec.lambda_x1, ec.lambda_x2, ec.p_x}));
  phasefit_aph aph;
  CHECK(phasefit_fit_aph_accumulated(&total, nullptr, &aph) == PHASEFIT_OK);
  CHECK(has_the_moments(phasefit::MinimalAPH<double>{aph.n, aph.p, aph.erlang_rate,
                                                     aph.exponential_rate, aph.erlang_first != 0}));
  phasefit_erlangs two;
  CHECK(phasefit_fit_erlangs_accumulated(&total, 30, nullptr, &two) == PHASEFIT_OK);
  CHECK(has_the_moments(phasefit::ErlangMixture<double>{30, two.p, two.fast_rate, two.slow_rate}));

  phasefit_options options = PHASEFIT_DEFAULT_OPTIONS;
  options.max_phases = 1;
  CHECK(phasefit_fit_accumulated(&total, &options, &ec) == PHASEFIT_TOO_MANY_PHASES);
  options.nearest = 1;
  CHECK(phasefit_fit_accumulated(&total, &options, &ec) == PHASEFIT_ADJUSTED);
}

void a_bad_observation_is_remembered(double bad, int fault) {
  const double good[] = {5, 5}, mixed[] = {5, bad};
  for (const bool is_weight : {false, true}) {
    phasefit_accumulator total = of_four_values(), other = total;
    CHECK(phasefit_accumulate(&total, is_weight ? good : mixed, is_weight ? mixed : nullptr, 2) ==
          fault);
    CHECK(total.weight == 4 && total.mean == 3 && total.status == fault);
    CHECK(phasefit_accumulate(&total, good, nullptr, 1) == PHASEFIT_OK);
    CHECK(phasefit_accumulator_merge(&other, &total) == fault);
    phasefit_ec law;
    CHECK(phasefit_fit_accumulated(&total, nullptr, &law) == fault && law.n == 0);
    total.status = PHASEFIT_OK;
    CHECK(phasefit_fit_accumulated(&total, nullptr, &law) == PHASEFIT_OK);
  }
}

void faulty_calls() {
  phasefit_accumulator total = of_four_values(), empty{};
  phasefit_statistics found;
  phasefit_erlangs law;
  CHECK(phasefit_accumulate(nullptr, &total.mean, nullptr, 1) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_accumulate(&total, nullptr, nullptr, 1) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_accumulator_merge(&total, nullptr) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_accumulator_merge(nullptr, &total) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_accumulator_statistics(&total, nullptr) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_accumulator_statistics(nullptr, &found) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_accumulator_statistics(&empty, &found) == PHASEFIT_NOT_FINITE);
  CHECK(std::isnan(found.mean));
  CHECK(phasefit_fit_erlangs_accumulated(&total, 0, nullptr, nullptr) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_fit_erlangs_accumulated(nullptr, 0, nullptr, &law) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_fit_erlangs_accumulated(&empty, 0, nullptr, &law) == PHASEFIT_NOT_FINITE);
  CHECK(phasefit_fit_erlangs_accumulated(&total, -1, nullptr, &law) == PHASEFIT_INVALID_OPTIONS);
  CHECK(law.order == 0 && std::isnan(law.p));
  total.status = PHASEFIT_ADJUSTED;
  CHECK(phasefit_fit_erlangs_accumulated(&total, 0, nullptr, &law) == PHASEFIT_NOT_FINITE);
}

}  // namespace

int main() {
  statistics_and_fits();
  a_bad_observation_is_remembered(-1, PHASEFIT_NOT_POSITIVE);
  a_bad_observation_is_remembered(std::numeric_limits<double>::quiet_NaN(), PHASEFIT_NOT_FINITE);
  a_bad_observation_is_remembered(std::numeric_limits<double>::infinity(), PHASEFIT_NOT_FINITE);
  faulty_calls();
  return check::exit_code();
}

#include <cstddef>
#include <limits>
#include <random>
#include <vector>

#include "check.hpp"
#include "phasefit/fit.hpp"
#include "phasefit/sample_arrays.hpp"

using phasefit::Observations;
using phasefit::SampleMoments;
using phasefit::Status;

namespace {

// The textbook two passes, in long double.
void check_against_two_passes(const SampleMoments& moments, Observations data) {
  const auto average = [data](auto term) {
    long double sum = 0, total = 0;
    for (std::size_t i = 0; i < data.size; ++i) {
      const long double weight = data.weights ? data.weights[i] : 1;
      sum += weight * term(static_cast<long double>(data.values[i]));
      total += weight;
    }
    return sum / total;
  };
  const long double mean = average([](long double x) { return x; });
  const long double variance = average([=](long double x) { return std::pow(x - mean, 2); });
  const long double third = average([=](long double x) { return std::pow(x - mean, 3); });
  const phasefit::SampleStatistics found = moments.statistics();
  CHECK(found.status == Status::ok);
  CHECK(check::close(found.mean, mean, 1e-13L));
  CHECK(check::close(found.variance, variance, 1e-13L));
  CHECK(std::fabs(found.skewness - third / std::pow(variance, 1.5L)) < 1e-12L);
}

// Their m3 is exactly m2, however long the sums.
void check_zeros_and_one_value(unsigned percent) {
  std::mt19937 engine(percent);
  SampleMoments moments;
  for (int i = 0; i < 20000; ++i) {
    moments.add(engine() % 100 < percent ? 1.7 : 0);
    if (moments.scv == 0) continue;
    const auto [mean, variance, skewness, status] = moments.statistics();
    const phasefit::Options stats{phasefit::Method::improved, phasefit::Form::stats};
    CHECK(phasefit::fit(mean, variance, skewness, stats).status == Status::degenerate);
  }
}

}  // namespace

int main() {
  std::vector<double> values, weights;
  for (int i = 0; i < 601; ++i) {
    values.push_back(std::exp(i * 7 % 11 * 0.5));
    weights.push_back(1 + i % 3);
  }
  for (const Observations data :
       {Observations{values.data(), 601}, Observations{values.data(), 601, weights.data()}}) {
    check_against_two_passes(phasefit::summarize(data), data);
    for (const std::size_t width : {2u, 7u, 590u, 601u}) {
      std::size_t seen = 0;
      phasefit::for_each_window(data, width, [&](std::size_t i, const SampleMoments& window) {
        CHECK(i == seen++);
        check_against_two_passes(window, data.slice(i, i + width));
      });
      CHECK(seen == 602 - width);
    }
    for (const std::size_t width : {0u, 602u}) {
      phasefit::for_each_window(data, width,
                                [](std::size_t, const SampleMoments&) { CHECK(false); });
    }
  }

  for (const unsigned percent : {2u, 30u, 98u}) check_zeros_and_one_value(percent);

  CHECK(phasefit::summarize({nullptr, 0}).statistics().status == Status::not_finite);
  SampleMoments moments;
  moments.add(-1);
  moments.add(2);
  CHECK(moments.statistics().status == Status::not_positive);
  moments.add(std::numeric_limits<double>::quiet_NaN());
  CHECK(moments.statistics().status == Status::not_finite);
  return check::exit_code();
}

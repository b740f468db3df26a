// Reads Coxians from the standard input. For each it prints the nanoseconds per variate of a
// hand-written loop, of phasefit::Sampler and of the C interface, one variate at a time.
#include <phasefit/phasefit.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <phasefit/sampler.hpp>
#include <random>
#include <vector>

namespace {

volatile double sink;

// Over about 20 ms.
template <class Draw>
double nanoseconds(Draw draw) {
  using Clock = std::chrono::steady_clock;
  const auto start = Clock::now();
  double count = 0, sum = 0;
  for (; Clock::now() - start < std::chrono::milliseconds(20); count += 1000) {
    for (int i = 0; i < 1000; ++i) sum += draw();
  }
  sink = sum;
  return std::chrono::duration<double, std::nano>(Clock::now() - start).count() / count;
}

}  // namespace

int main() {
  std::mt19937_64 engine(1);
  phasefit_generator generator;
  phasefit_seed(&generator, 1, 0);

  for (phasefit::Sampler<phasefit::Coxian<double>> sampler; std::cin >> sampler;) {
    const auto law = sampler.law();
    const std::size_t n = law.rates.size();
    const std::vector<double>& onward = law.continue_probabilities;

    // It spends no random number on a step that is certain.
    std::vector<std::exponential_distribution<>> exponentials(law.rates.begin(), law.rates.end());
    std::uniform_real_distribution<> uniform;
    const auto by_hand = [&] {
      double sum = exponentials[0](engine);
      for (std::size_t i = 1; i < n && (onward[i - 1] == 1 || uniform(engine) < onward[i - 1]);
           ++i) {
        sum += exponentials[i](engine);
      }
      return sum;
    };

    std::vector<phasefit_coxian_phase> phases(n);
    phasefit_coxian prepared;
    if (phasefit_prepare_coxian(n, law.rates.data(), onward.data(), 0, phases.data(), &prepared)) {
      return 1;
    }
    const auto in_c = [&] {
      double variate;
      phasefit_sample_coxian(&prepared, &generator, 1, &variate);
      return variate;
    };

    double loop = INFINITY, cpp = INFINITY, c = INFINITY;
    for (int round = 0; round < 15; ++round) {
      loop = std::min(loop, nanoseconds(by_hand));
      cpp = std::min(cpp, nanoseconds([&] { return sampler(engine); }));
      c = std::min(c, nanoseconds(in_c));
    }
    std::cout << loop << ' ' << cpp << ' ' << c << '\n';
  }
}

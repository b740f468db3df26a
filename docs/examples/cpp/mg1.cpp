// An M/G/1 queue with a fitted service time, against Pollaczek-Khinchine.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <phasefit/phasefit.hpp>
#include <random>

int main() {
  const double mu1 = 1, mu2 = 1.4, mu3 = 2.8, arrival_rate = 0.5;
  const int customers = 1'000'000;

  const auto fit = phasefit::fit_erlangs(mu1, mu2, mu3);
  if (!fit) {
    std::fprintf(stderr, "no fit: status %d\n", static_cast<int>(fit.status));
    return 1;
  }

  std::mt19937_64 engine(1);
  std::exponential_distribution<> gap(arrival_rate);
  phasefit::Sampler service(fit.law);

  double wait = 0, total = 0;
  for (int customer = 0; customer < customers; ++customer) {
    total += wait;
    wait += service(engine);
    wait = std::max(wait - gap(engine), 0.0);  // Lindley's recursion
  }

  const double simulated = total / customers;
  const double exact = arrival_rate * mu2 / (2 * (1 - arrival_rate * mu1));
  std::printf("mean wait: simulated %.3f, Pollaczek-Khinchine %.3f\n", simulated, exact);
  return std::abs(simulated / exact - 1) < 0.02 ? 0 : 1;
}

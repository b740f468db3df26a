// An M/G/1 model whose service time is refitted in each period, as the real system slows down.
#include <algorithm>
#include <cstdio>
#include <phasefit/phasefit.hpp>
#include <random>

int main() {
  const double arrival_rate = 0.5;
  const int customers = 500'000;  // in each period

  std::mt19937_64 engine(1);
  std::exponential_distribution<> gap(arrival_rate);
  phasefit::Sampler<phasefit::ErlangMixture<double>> service;

  for (const double true_mean : {0.6, 0.9, 1.2}) {
    std::gamma_distribution<> measured(2, true_mean / 2);  // stands for the real system
    phasefit::SampleMoments moments;                       // a new one forgets the last period
    for (int i = 0; i < customers; ++i) moments.add(measured(engine));

    const auto fit = phasefit::fit_erlangs(moments);
    if (!fit) {
      std::fprintf(stderr, "no fit: status %d\n", static_cast<int>(fit.status));
      return 1;
    }
    service.param(fit);

    double wait = 0, total = 0;
    for (int i = 0; i < customers; ++i) {
      total += wait;
      wait += service(engine);
      wait = std::max(wait - gap(engine), 0.0);  // Lindley's recursion
    }
    std::printf("mean service %.3f, mean wait %.3f\n", moments.mean, total / customers);
  }
}

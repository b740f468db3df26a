/* An M/G/1 model whose service time is refitted in each period, as the real system slows down. */
#include "check.h"

int main(void) {
  const double arrival_rate = 0.5, true_means[] = {0.6, 0.9, 1.2};
  const int customers = 500000; /* in each period */
  const phasefit_erlangs gap = {1, 0, arrival_rate, arrival_rate};

  phasefit_generator generator;
  check(phasefit_seed(&generator, 1, 0));

  for (int period = 0; period < 3; ++period) {
    const double rate = 2 / true_means[period];
    const phasefit_erlangs measured = {2, 0, rate, rate};      /* stands for the real system */
    phasefit_accumulator moments = PHASEFIT_EMPTY_ACCUMULATOR; /* forgets the last period */
    for (int i = 0; i < customers; ++i) {
      const double duration = draw(&measured, &generator);
      check(phasefit_accumulate(&moments, &duration, NULL, 1));
    }

    phasefit_erlangs service;
    check(phasefit_fit_erlangs_accumulated(&moments, 0, NULL, &service));

    double wait = 0, total = 0;
    for (int i = 0; i < customers; ++i) {
      total += wait;
      wait += draw(&service, &generator); /* Lindley's recursion */
      wait -= draw(&gap, &generator);
      if (wait < 0) wait = 0;
    }
    printf("mean service %.3f, mean wait %.3f\n", moments.mean, total / customers);
  }
  return EXIT_SUCCESS;
}

/* An M/G/1 queue with fitted gaps and service times, against Pollaczek-Khinchine. */
#include "check.h"

int main(void) {
  const double mu1 = 1, mu2 = 1.4, mu3 = 2.8, arrival_rate = 0.5;
  const int customers = 1000000;

  phasefit_erlangs service;
  check(phasefit_fit_erlangs(mu1, mu2, mu3, 0, NULL, &service)); /* 0: it chooses the order */

  /* An exponential has m2 = 2 and m3 = 3. */
  phasefit_erlangs gap;
  phasefit_options options = PHASEFIT_DEFAULT_OPTIONS;
  options.form = PHASEFIT_FORM_NORMALIZED;
  check(phasefit_fit_erlangs(1 / arrival_rate, 2, 3, 0, &options, &gap));

  phasefit_generator generator;
  check(phasefit_seed(&generator, 1, 0));

  double wait = 0, total = 0;
  for (int customer = 0; customer < customers; ++customer) {
    total += wait;
    wait += draw(&service, &generator); /* Lindley's recursion */
    wait -= draw(&gap, &generator);
    if (wait < 0) wait = 0;
  }

  const double simulated = total / customers;
  const double exact = arrival_rate * mu2 / (2 * (1 - arrival_rate * mu1));
  printf("mean wait: simulated %.3f, Pollaczek-Khinchine %.3f\n", simulated, exact);
  return simulated > 0.98 * exact && simulated < 1.02 * exact ? EXIT_SUCCESS : EXIT_FAILURE;
}

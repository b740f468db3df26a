/* Reads a Coxian that was fitted in Python from the file named on the command line, and samples it.
 */
#include "check.h"

enum { MOST_PHASES = 1000 };

static int read_numbers(FILE* file, int count, double* numbers) {
  for (int i = 0; i < count; ++i) {
    if (fscanf(file, "%lf", &numbers[i]) != 1) return 0;
  }
  return 1;
}

int main(int argc, char** argv) {
  int n;
  double rates[MOST_PHASES], onward[MOST_PHASES], mass_at_zero;
  FILE* file = argc == 2 ? fopen(argv[1], "r") : NULL;
  if (!file || fscanf(file, "%9d", &n) != 1 || n < 1 || n > MOST_PHASES ||
      !read_numbers(file, n, rates) || !read_numbers(file, n - 1, onward) ||
      !read_numbers(file, 1, &mass_at_zero)) {
    fprintf(stderr, "name a file that holds a Coxian of at most %d phases\n", MOST_PHASES);
    return EXIT_FAILURE;
  }
  fclose(file);

  phasefit_coxian_phase phases[MOST_PHASES]; /* must last as long as `service` is used */
  phasefit_coxian service;
  check(phasefit_prepare_coxian(n, rates, onward, mass_at_zero, phases, &service));

  phasefit_generator generator;
  check(phasefit_seed(&generator, 1, 0));

  const int draws = 1000000;
  int over = 0;
  for (int i = 0; i < draws; ++i) {
    double duration;
    check(phasefit_sample_coxian(&service, &generator, 1, &duration));
    over += duration > 3;
  }
  printf("share over 3: %.4f\n", (double)over / draws);
  return EXIT_SUCCESS;
}

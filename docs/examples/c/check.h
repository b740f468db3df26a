/* What the C examples share. */
#include <phasefit/phasefit.h>
#include <stdio.h>
#include <stdlib.h>

static inline void check(int status) {
  if (status > PHASEFIT_ADJUSTED) {
    fprintf(stderr, "phasefit: %s\n", phasefit_status_name(status));
    exit(EXIT_FAILURE);
  }
}

static inline double draw(const phasefit_erlangs* law, phasefit_generator* generator) {
  double variate;
  check(phasefit_sample_erlangs(law, generator, 1, &variate));
  return variate;
}

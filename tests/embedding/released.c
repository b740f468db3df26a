/* Written against the released phasefit.h. It prints the sum of 1,000 variates of each sampler for
 * a fixed seed, and does not compile if a struct has changed its layout on a 64-bit system. */
#include <phasefit/phasefit.h>
#include <stdio.h>

#define KEEPS(name, size, last, offset) \
  typedef char name##_kept[sizeof(name) == size && offsetof(name, last) == offset ? 1 : -1]

KEEPS(phasefit_options, 32, threads, 28);
KEEPS(phasefit_generator, 32, state, 0);
KEEPS(phasefit_ec, 48, p_x, 40);
KEEPS(phasefit_ec_f32, 24, p_x, 20);
KEEPS(phasefit_aph, 40, erlang_first, 32);
KEEPS(phasefit_aph_f32, 20, erlang_first, 16);
KEEPS(phasefit_ec_columns, 56, status, 48);
KEEPS(phasefit_ec_columns_f32, 56, status, 48);
KEEPS(phasefit_aph_columns, 48, status, 40);
KEEPS(phasefit_aph_columns_f32, 48, status, 40);
#if PHASEFIT_API_VERSION >= 2
KEEPS(phasefit_erlangs, 32, slow_rate, 24);
KEEPS(phasefit_erlangs_f32, 16, slow_rate, 12);
KEEPS(phasefit_erlangs_columns, 40, status, 32);
KEEPS(phasefit_erlangs_columns_f32, 40, status, 32);
#endif

#define PRINT_SUM(sample, Law, Real, ...)              \
  do {                                                 \
    const Law law = {__VA_ARGS__};                     \
    phasefit_generator generator;                      \
    Real variates[1000];                               \
    double sum = 0;                                    \
    phasefit_seed(&generator, 1, 0);                   \
    sample(&law, &generator, 1000, variates);          \
    for (int i = 0; i < 1000; ++i) sum += variates[i]; \
    printf("%.17g\n", sum);                            \
  } while (0)

int main(void) {
  PRINT_SUM(phasefit_sample, phasefit_ec, double, 5, 0.75, 2.5, 5, 0.5, 0.125);
  PRINT_SUM(phasefit_sample_f32, phasefit_ec_f32, float, 5, 0.75, 2.5, 5, 0.5, 0.125);
  PRINT_SUM(phasefit_sample_aph, phasefit_aph, double, 4, 0.25, 2, 5, 1);
  PRINT_SUM(phasefit_sample_aph_f32, phasefit_aph_f32, float, 4, 0.25, 2, 5, 0);
#if PHASEFIT_API_VERSION >= 2
  PRINT_SUM(phasefit_sample_erlangs, phasefit_erlangs, double, 9, 0.25, 4, 1);
  PRINT_SUM(phasefit_sample_erlangs_f32, phasefit_erlangs_f32, float, 2, 0.25, 4, 1);
#endif
  return 0;
}

/* The C interface (C99, or C++). Link with -lphasefit, or phasefit::c in CMake.
 *
 * Later versions only add functions, codes and options. Every function may be called from several
 * threads at once, provided that they share no output and no generator.
 */
#ifndef PHASEFIT_PHASEFIT_H
#define PHASEFIT_PHASEFIT_H

#include <stddef.h>
#include <stdint.h>

/* Grows by one with each release that adds to this header. */
#define PHASEFIT_API_VERSION 3

#if defined(_WIN32) && defined(PHASEFIT_BUILDING_LIBRARY)
#define PHASEFIT_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define PHASEFIT_API __attribute__((visibility("default")))
#else
#define PHASEFIT_API
#endif

#ifdef __cplusplus
#define PHASEFIT_NOEXCEPT noexcept
extern "C" {
#else
#define PHASEFIT_NOEXCEPT
#endif

/* What the functions return. A code above PHASEFIT_ADJUSTED is a failure. */
enum {
  PHASEFIT_OK = 0,
  PHASEFIT_ADJUSTED = 1,        /* the moments were moved, on request, to the nearest that fit */
  PHASEFIT_NOT_FINITE = 2,      /* an input is NaN or infinite */
  PHASEFIT_NOT_POSITIVE = 3,    /* a moment is zero or negative, or an observation negative */
  PHASEFIT_IMPOSSIBLE = 4,      /* no nonnegative law has these moments */
  PHASEFIT_DEGENERATE = 5,      /* only a law with infinitely many phases has them */
  PHASEFIT_TOO_MANY_PHASES = 6, /* the fit needs more than max_phases */
  PHASEFIT_OUT_OF_RANGE = 7,    /* an input or a parameter overflows or underflows its type */
  PHASEFIT_UNDEFINED = 8,       /* the method has no solution here */

  /* Faults of the call itself. */
  PHASEFIT_NULL_POINTER = 128,
  PHASEFIT_INVALID_OPTIONS = 129,
  PHASEFIT_INVALID_LAW = 130, /* such as a failed fit leaves */
  PHASEFIT_UNSEEDED = 131,    /* the generator is all zeros */
  PHASEFIT_OVERLAP = 132,     /* an output column shares memory with another column */
  PHASEFIT_INVALID_ISA = 133  /* PHASEFIT_ISA names no set that this build and processor have */
};

enum {
  PHASEFIT_METHOD_IMPROVED = 0,
  PHASEFIT_METHOD_SIMPLE = 1,
  PHASEFIT_METHOD_STABLE = 2,
  PHASEFIT_METHOD_COMPACT = 3
};

enum {
  PHASEFIT_FORM_RAW = 0,        /* E[X], E[X^2], E[X^3] */
  PHASEFIT_FORM_NORMALIZED = 1, /* mean, mu2/mu1^2, mu3/(mu1 mu2) */
  PHASEFIT_FORM_STATS = 2       /* mean, variance, skewness */
};

/* Start from PHASEFIT_DEFAULT_OPTIONS, or pass NULL for the defaults. */
typedef struct phasefit_options {
  uint32_t size;      /* of this struct, which tells a later library what fields it has */
  int32_t method;     /* of an EC fit */
  int32_t form;       /* what the three numbers are */
  int32_t max_phases; /* at least 1 */
  double rtol;        /* relative precision of the input, from 0 to 0.01 */
  int32_t nearest;    /* 1 gives the closest fit where there is no exact one */
  int32_t threads;    /* the most that a batch may use, at least 1 */
} phasefit_options;

#define PHASEFIT_DEFAULT_OPTIONS \
  {sizeof(phasefit_options), PHASEFIT_METHOD_IMPROVED, PHASEFIT_FORM_RAW, 1 << 20, 0.0, 0, 1}

/* Zero with probability 1 - p. Otherwise n - 2 phases of rate lambda_y, one of rate lambda_x1 and,
 * with probability p_x, one of rate lambda_x2. n = 1 is a single phase of rate lambda_x1. */
typedef struct phasefit_ec {
  int32_t n;
  double p, lambda_y, lambda_x1, lambda_x2, p_x;
} phasefit_ec;

typedef struct phasefit_ec_f32 {
  int32_t n;
  float p, lambda_y, lambda_x1, lambda_x2, p_x;
} phasefit_ec_f32;

/* An Erlang of n - 1 phases and one exponential phase, in series. The part that comes first is
 * visited with probability p and the other always. n = 1 is the exponential phase alone. */
typedef struct phasefit_aph {
  int32_t n;
  double p, erlang_rate, exponential_rate;
  uint8_t erlang_first;
} phasefit_aph;

typedef struct phasefit_aph_f32 {
  int32_t n;
  float p, erlang_rate, exponential_rate;
  uint8_t erlang_first;
} phasefit_aph_f32;

/* With probability p, `order` phases of rate slow_rate; otherwise as many of rate fast_rate, which
 * is at least slow_rate. Since version 2. */
typedef struct phasefit_erlangs {
  int32_t order;
  double p, fast_rate, slow_rate;
} phasefit_erlangs;

typedef struct phasefit_erlangs_f32 {
  int32_t order;
  float p, fast_rate, slow_rate;
} phasefit_erlangs_f32;

/* A Coxian of any order, set by phasefit_prepare_coxian. It points into an array of phases that the
 * caller owns, and whose fields are for the library alone. Since version 3. */
typedef struct phasefit_coxian_phase {
  double reach, mean;
  uint64_t repeats;
} phasefit_coxian_phase;

typedef struct phasefit_coxian {
  int32_t n;
  const phasefit_coxian_phase* phases;
} phasefit_coxian;

/* The first three moments of the observations so far. It is plain data that may be copied or saved,
 * and all zeros is an empty one. Since version 3. */
typedef struct phasefit_accumulator {
  double weight; /* the sum of the weights, or without weights the number of observations */
  double mean;
  double scv;     /* variance / mean^2 */
  double third;   /* third central moment / mean^3 */
  int32_t status; /* the fault of an observation that was refused, or PHASEFIT_OK */
} phasefit_accumulator;

#define PHASEFIT_EMPTY_ACCUMULATOR {0.0, 0.0, 0.0, 0.0, PHASEFIT_OK}

/* The variance has the divisor n. Constant data has a variance and a skewness of 0. */
typedef struct phasefit_statistics {
  double mean, variance, skewness;
} phasefit_statistics;

/* The caller's arrays for the results of a batch, each with an element for every row. */
typedef struct phasefit_ec_columns {
  int32_t* n;
  double *p, *lambda_y, *lambda_x1, *lambda_x2, *p_x;
  uint8_t* status;
} phasefit_ec_columns;

typedef struct phasefit_ec_columns_f32 {
  int32_t* n;
  float *p, *lambda_y, *lambda_x1, *lambda_x2, *p_x;
  uint8_t* status;
} phasefit_ec_columns_f32;

typedef struct phasefit_aph_columns {
  int32_t* n;
  double *p, *erlang_rate, *exponential_rate;
  uint8_t *erlang_first, *status;
} phasefit_aph_columns;

typedef struct phasefit_aph_columns_f32 {
  int32_t* n;
  float *p, *erlang_rate, *exponential_rate;
  uint8_t *erlang_first, *status;
} phasefit_aph_columns_f32;

typedef struct phasefit_erlangs_columns {
  int32_t* order;
  double *p, *fast_rate, *slow_rate;
  uint8_t* status;
} phasefit_erlangs_columns;

typedef struct phasefit_erlangs_columns_f32 {
  int32_t* order;
  float *p, *fast_rate, *slow_rate;
  uint8_t* status;
} phasefit_erlangs_columns_f32;

/* Set by phasefit_seed. A copy goes on to give the same variates. */
typedef struct phasefit_generator {
  uint64_t state[4];
} phasefit_generator;

/* The PHASEFIT_API_VERSION of the library, and its release, such as "0.2.0". */
PHASEFIT_API int phasefit_api_version(void) PHASEFIT_NOEXCEPT;
PHASEFIT_API const char* phasefit_version(void) PHASEFIT_NOEXCEPT;

/* A code's name without the prefix, such as "IMPOSSIBLE", or else "UNKNOWN". */
PHASEFIT_API const char* phasefit_status_name(int status) PHASEFIT_NOEXCEPT;

/* What batches run on, such as "avx2", or NULL where they give PHASEFIT_INVALID_ISA. */
PHASEFIT_API const char* phasefit_instruction_set(void) PHASEFIT_NOEXCEPT;

/* One fit, which allocates nothing. After any failure law->n is 0 and its real fields are NaN. */
PHASEFIT_API int phasefit_fit(double mu1, double mu2, double mu3, const phasefit_options* options,
                              phasefit_ec* law) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_f32(float mu1, float mu2, float mu3, const phasefit_options* options,
                                  phasefit_ec_f32* law) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_aph(double mu1, double mu2, double mu3,
                                  const phasefit_options* options,
                                  phasefit_aph* law) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_aph_f32(float mu1, float mu2, float mu3,
                                      const phasefit_options* options,
                                      phasefit_aph_f32* law) PHASEFIT_NOEXCEPT;

/* Gives every row the bits that one fit gives it. Returns the status of the first row without a
 * law, or PHASEFIT_OK if there is none. After a fault of the call itself, nothing is written. */
PHASEFIT_API int phasefit_fit_many(const double* mu1, const double* mu2, const double* mu3,
                                   size_t rows, const phasefit_options* options,
                                   const phasefit_ec_columns* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_many_f32(const float* mu1, const float* mu2, const float* mu3,
                                       size_t rows, const phasefit_options* options,
                                       const phasefit_ec_columns_f32* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_aph_many(const double* mu1, const double* mu2, const double* mu3,
                                       size_t rows, const phasefit_options* options,
                                       const phasefit_aph_columns* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_aph_many_f32(const float* mu1, const float* mu2, const float* mu3,
                                           size_t rows, const phasefit_options* options,
                                           const phasefit_aph_columns_f32* out) PHASEFIT_NOEXCEPT;

/* The same for two Erlangs, whose moments a simulation shows. An `order` of 0 lets the fit choose.
 * One that is too low for the moments gives PHASEFIT_TOO_MANY_PHASES. */
PHASEFIT_API int phasefit_fit_erlangs(double mu1, double mu2, double mu3, int32_t order,
                                      const phasefit_options* options,
                                      phasefit_erlangs* law) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_erlangs_f32(float mu1, float mu2, float mu3, int32_t order,
                                          const phasefit_options* options,
                                          phasefit_erlangs_f32* law) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_erlangs_many(const double* mu1, const double* mu2, const double* mu3,
                                           size_t rows, int32_t order,
                                           const phasefit_options* options,
                                           const phasefit_erlangs_columns* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_erlangs_many_f32(
    const float* mu1, const float* mu2, const float* mu3, size_t rows, int32_t order,
    const phasefit_options* options, const phasefit_erlangs_columns_f32* out) PHASEFIT_NOEXCEPT;

/* Takes in `count` values, each with its weight, or with 1 if `weights` is NULL. If a value or a
 * weight is negative or not finite, none is taken in. That fault is returned and also kept in
 * accumulator->status, where it makes every fit fail until the caller clears it. */
PHASEFIT_API int phasefit_accumulate(phasefit_accumulator* accumulator, const double* values,
                                     const double* weights, size_t count) PHASEFIT_NOEXCEPT;

/* Takes in all that `other` has seen, and any fault that it holds. Returns the new status. */
PHASEFIT_API int phasefit_accumulator_merge(phasefit_accumulator* accumulator,
                                            const phasefit_accumulator* other) PHASEFIT_NOEXCEPT;

/* After any failure all three are NaN. An empty accumulator gives PHASEFIT_NOT_FINITE. */
PHASEFIT_API int phasefit_accumulator_statistics(const phasefit_accumulator* accumulator,
                                                 phasefit_statistics* out) PHASEFIT_NOEXCEPT;

/* The single fits, to the observations so far. They ignore options->form. */
PHASEFIT_API int phasefit_fit_accumulated(const phasefit_accumulator* accumulator,
                                          const phasefit_options* options,
                                          phasefit_ec* law) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_aph_accumulated(const phasefit_accumulator* accumulator,
                                              const phasefit_options* options,
                                              phasefit_aph* law) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_fit_erlangs_accumulated(const phasefit_accumulator* accumulator,
                                                  int32_t order, const phasefit_options* options,
                                                  phasefit_erlangs* law) PHASEFIT_NOEXCEPT;

/* A Coxian is zero with probability mass_at_zero. Otherwise it runs through n phases in series,
 * where phase i has rates[i] and is followed by the next with continue_probabilities[i], of which
 * there are n - 1. `phases` needs room for n elements and must last as long as `law` is used; the
 * other arrays are not read again. Nothing is allocated. After any failure law->n is 0. */
PHASEFIT_API int phasefit_prepare_coxian(size_t n, const double* rates,
                                         const double* continue_probabilities, double mass_at_zero,
                                         phasefit_coxian_phase* phases,
                                         phasefit_coxian* law) PHASEFIT_NOEXCEPT;

/* Each pair of a seed and a stream gives an unrelated sequence. */
PHASEFIT_API int phasefit_seed(phasefit_generator* generator, uint64_t seed,
                               uint64_t stream) PHASEFIT_NOEXCEPT;

/* Writes `count` variates: the same in one call as in many. After a failure they are all NaN. */
PHASEFIT_API int phasefit_sample(const phasefit_ec* law, phasefit_generator* generator,
                                 size_t count, double* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_sample_f32(const phasefit_ec_f32* law, phasefit_generator* generator,
                                     size_t count, float* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_sample_aph(const phasefit_aph* law, phasefit_generator* generator,
                                     size_t count, double* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_sample_aph_f32(const phasefit_aph_f32* law, phasefit_generator* generator,
                                         size_t count, float* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_sample_erlangs(const phasefit_erlangs* law, phasefit_generator* generator,
                                         size_t count, double* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_sample_erlangs_f32(const phasefit_erlangs_f32* law,
                                             phasefit_generator* generator, size_t count,
                                             float* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_sample_coxian(const phasefit_coxian* law, phasefit_generator* generator,
                                        size_t count, double* out) PHASEFIT_NOEXCEPT;
PHASEFIT_API int phasefit_sample_coxian_f32(const phasefit_coxian* law,
                                            phasefit_generator* generator, size_t count,
                                            float* out) PHASEFIT_NOEXCEPT;

#ifdef __cplusplus
}
#endif

#endif

// The fits of the C interface, through the shared library.
#include <string_view>
#include <vector>

#include "check.hpp"
#include "phasefit/fit.hpp"
#include "phasefit/phasefit.h"

namespace {

using namespace phasefit;
using namespace std::literals;

// Programs built against earlier versions depend on these.
static_assert(sizeof(phasefit_options) == 32 && offsetof(phasefit_options, rtol) == 16);
static_assert(sizeof(phasefit_ec) == 48 && sizeof(phasefit_ec_f32) == 24);
static_assert(sizeof(phasefit_aph) == 40 && sizeof(phasefit_aph_f32) == 20);
static_assert(sizeof(phasefit_erlangs) == 32 && sizeof(phasefit_erlangs_f32) == 16);

constexpr phasefit_options defaults = PHASEFIT_DEFAULT_OPTIONS;
static_assert(defaults.method == int(Options{}.method) && defaults.form == int(Options{}.form) &&
              defaults.max_phases == Options{}.max_phases && defaults.rtol == Options{}.rtol &&
              defaults.nearest == Options{}.nearest);
static_assert(PHASEFIT_METHOD_SIMPLE == int(Method::simple) &&
              PHASEFIT_METHOD_STABLE == int(Method::stable) &&
              PHASEFIT_METHOD_COMPACT == int(Method::compact));
static_assert(PHASEFIT_FORM_NORMALIZED == int(Form::normalized) &&
              PHASEFIT_FORM_STATS == int(Form::stats));

template <class Field>
phasefit_options with(Field phasefit_options::* field, std::common_type_t<Field> value) {
  phasefit_options options = defaults;
  options.*field = value;
  return options;
}

template <class T>
bool same(T a, T b) {
  return a == b || (std::isnan(a) && std::isnan(b));
}

// More rows than two threads' chunks, and not a whole number of blocks.
template <class T>
struct Table {
  static constexpr std::size_t rows = 70'001;
  std::vector<T> mu1 = column(1), mu2 = column(0), mu3 = column(0);
  std::vector<T> p = column(0), a = column(0), b = column(0), c = column(0), d = column(0);
  std::vector<std::int32_t> n = std::vector<std::int32_t>(rows, -1);
  std::vector<std::uint8_t> flag = std::vector<std::uint8_t>(rows), status = flag;

  Table() {
    for (std::size_t i = 0; i < rows; ++i) {
      mu2[i] = T(1.05) + T(i % 101) / 20;
      mu3[i] = mu2[i] * mu2[i] * (T(1.1) + T(i % 37) / 10);
    }
  }
  static std::vector<T> column(T value) { return std::vector<T>(rows, value); }
};

template <class T, class Law, class Columns, class One, class Many>
void test_ec(One fit_one, Many fit_many) {
  Table<T> t;
  const Columns out{t.n.data(), t.p.data(), t.a.data(),     t.b.data(),
                    t.c.data(), t.d.data(), t.status.data()};
  CHECK(fit_many(t.mu1.data(), t.mu2.data(), t.mu3.data(), t.rows, nullptr, &out) == PHASEFIT_OK);
  t.mu3[40'000] = 1;
  t.mu1[69'000] = -1;
  auto options = with(&phasefit_options::method, PHASEFIT_METHOD_STABLE);
  options.threads = 3;
  CHECK(fit_many(t.mu1.data(), t.mu2.data(), t.mu3.data(), t.rows, &options, &out) ==
        PHASEFIT_IMPOSSIBLE);
  for (std::size_t i = 0; i < t.rows; ++i) {
    const auto [expected, status] = fit(t.mu1[i], t.mu2[i], t.mu3[i], {Method::stable});
    const auto matches = [&e = expected](const Law& law) {
      return law.n == e.n && same(law.p, e.p) && same(law.lambda_y, e.lambda_y) &&
             same(law.lambda_x1, e.lambda_x1) && same(law.lambda_x2, e.lambda_x2) &&
             same(law.p_x, e.p_x);
    };
    Law law;
    CHECK(fit_one(t.mu1[i], t.mu2[i], t.mu3[i], &options, &law) == int(status) && matches(law));
    CHECK(t.status[i] == int(status) && matches({t.n[i], t.p[i], t.a[i], t.b[i], t.c[i], t.d[i]}));
  }
}

template <class T, class Law, class Columns, class One, class Many>
void test_aph(One fit_one, Many fit_many) {
  Table<T> t;
  t.mu1.back() = -1;
  const Columns out{t.n.data(), t.p.data(), t.a.data(), t.b.data(), t.flag.data(), t.status.data()};
  CHECK(fit_many(t.mu1.data(), t.mu2.data(), t.mu3.data(), t.rows, nullptr, &out) ==
        PHASEFIT_NOT_POSITIVE);
  for (std::size_t i = 0; i < t.rows; ++i) {
    const auto [expected, status] = fit_aph(t.mu1[i], t.mu2[i], t.mu3[i]);
    const auto matches = [&e = expected](const Law& law) {
      return law.n == e.n && same(law.p, e.p) && same(law.erlang_rate, e.erlang_rate) &&
             same(law.exponential_rate, e.exponential_rate) && law.erlang_first == e.erlang_first;
    };
    Law law;
    CHECK(fit_one(t.mu1[i], t.mu2[i], t.mu3[i], nullptr, &law) == int(status) && matches(law));
    CHECK(t.status[i] == int(status) && matches({t.n[i], t.p[i], t.a[i], t.b[i], t.flag[i]}));
  }
}

template <class T, class Law, class Columns, class One, class Many>
void test_erlangs(One fit_one, Many fit_many) {
  Table<T> t;
  const Columns out{t.n.data(), t.p.data(), t.a.data(), t.b.data(), t.status.data()};
  const auto fit_rows = [&](int order) {
    return fit_many(t.mu1.data(), t.mu2.data(), t.mu3.data(), t.rows, order, nullptr, &out);
  };
  Law law;
  CHECK(fit_rows(-1) == PHASEFIT_INVALID_OPTIONS && t.n[0] == -1);
  CHECK(fit_one(1, 3, 20, -1, nullptr, &law) == PHASEFIT_INVALID_OPTIONS && law.order == 0);
  for (const int order : {0, 5}) {
    CHECK(fit_rows(order) == (order ? PHASEFIT_TOO_MANY_PHASES : PHASEFIT_OK));
    for (std::size_t i = 0; i < t.rows; i += 7) {
      const auto [expected, status] = fit_erlangs(t.mu1[i], t.mu2[i], t.mu3[i], {}, order);
      const auto matches = [&e = expected](const Law& found) {
        return found.order == e.order && same(found.p, e.p) && same(found.fast_rate, e.fast_rate) &&
               same(found.slow_rate, e.slow_rate);
      };
      CHECK(fit_one(t.mu1[i], t.mu2[i], t.mu3[i], order, nullptr, &law) == int(status) &&
            matches(law));
      CHECK(t.status[i] == int(status) && matches({t.n[i], t.p[i], t.a[i], t.b[i]}));
    }
  }
}

void test_options_and_statuses() {
  phasefit_ec law;
  const auto name = [&law](double mu1, double mu2, double mu3, const phasefit_options& options) {
    return std::string_view(phasefit_status_name(phasefit_fit(mu1, mu2, mu3, &options, &law)));
  };
  // Four phases of rate 2 have mean 2, variance 1 and skewness 1.
  CHECK(name(2, 1, 1, with(&phasefit_options::form, PHASEFIT_FORM_STATS)) == "OK");
  CHECK(law.n == 4 && check::close(law.lambda_y, 2, 1e-14));
  CHECK(name(1, 1.33333, 2.22222, with(&phasefit_options::rtol, 5e-6)) == "OK" && law.n == 3);
  CHECK(name(1, 3, 2, with(&phasefit_options::nearest, 1)) == "ADJUSTED");
  CHECK(name(1, 3, INFINITY, defaults) == "NOT_FINITE");
  CHECK(name(0, 3, 20, defaults) == "NOT_POSITIVE");
  CHECK(name(1, 3, 2, defaults) == "IMPOSSIBLE");
  CHECK(name(1, 1, 1, defaults) == "DEGENERATE");
  CHECK(name(1, 1.1, 2, with(&phasefit_options::max_phases, 5)) == "TOO_MANY_PHASES");
  CHECK(name(1e-320, 3, 20, defaults) == "OUT_OF_RANGE");
  CHECK(name(1, 2, 9, with(&phasefit_options::method, PHASEFIT_METHOD_SIMPLE)) == "UNDEFINED");
  CHECK(phasefit_status_name(-1) == "UNKNOWN"sv && phasefit_status_name(9) == "UNKNOWN"sv);
  CHECK(phasefit_api_version() == PHASEFIT_API_VERSION);
}

void test_faulty_calls() {
  Table<double> t;
  phasefit_ec_columns out{t.n.data(), t.p.data(), t.a.data(),     t.b.data(),
                          t.c.data(), t.d.data(), t.status.data()};
  const auto fit_rows = [&](std::size_t rows, const phasefit_options* options = nullptr) {
    return phasefit_fit_many(t.mu1.data(), t.mu2.data(), t.mu3.data(), rows, options, &out);
  };
  using O = phasefit_options;
  for (const O& options :
       {O{}, with(&O::size, 24), with(&O::size, 40), with(&O::method, -1), with(&O::method, 4),
        with(&O::form, 3), with(&O::form, 256), with(&O::max_phases, 0), with(&O::rtol, -1e-9),
        with(&O::rtol, 0.011), with(&O::rtol, NAN), with(&O::nearest, 2), with(&O::threads, 0)}) {
    phasefit_ec law{1, 1, 1, 1, 1, 0};
    CHECK(phasefit_fit(1, 3, 20, &options, &law) == PHASEFIT_INVALID_OPTIONS);
    CHECK(law.n == 0 && std::isnan(law.p));
    CHECK(fit_rows(2, &options) == PHASEFIT_INVALID_OPTIONS);
  }
  CHECK(phasefit_fit(1, 3, 20, nullptr, nullptr) == PHASEFIT_NULL_POINTER);
  const double* in = t.mu1.data();
  CHECK(phasefit_fit_many(in, in, in, 2, nullptr, nullptr) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_fit_aph_many(in, in, in, 2, nullptr, nullptr) == PHASEFIT_NULL_POINTER);
  CHECK(phasefit_fit_many(in, nullptr, in, 2, nullptr, &out) == PHASEFIT_NULL_POINTER);
  out.p_x = nullptr;
  CHECK(fit_rows(2) == PHASEFIT_NULL_POINTER && fit_rows(0) == PHASEFIT_OK);
  out.p_x = t.mu3.data();
  CHECK(fit_rows(2) == PHASEFIT_OVERLAP);
  out.p_x = out.p + 2;
  CHECK(fit_rows(3) == PHASEFIT_OVERLAP);
  CHECK(t.n[0] == -1);  // nothing was written so far
  CHECK(fit_rows(2) == PHASEFIT_OK);
  CHECK(phasefit_fit_many(in, in, in, 2, nullptr, &out) == PHASEFIT_DEGENERATE);
}

}  // namespace

int main() {
  test_ec<double, phasefit_ec, phasefit_ec_columns>(phasefit_fit, phasefit_fit_many);
  test_ec<float, phasefit_ec_f32, phasefit_ec_columns_f32>(phasefit_fit_f32, phasefit_fit_many_f32);
  test_aph<double, phasefit_aph, phasefit_aph_columns>(phasefit_fit_aph, phasefit_fit_aph_many);
  test_aph<float, phasefit_aph_f32, phasefit_aph_columns_f32>(phasefit_fit_aph_f32,
                                                              phasefit_fit_aph_many_f32);
  test_erlangs<double, phasefit_erlangs, phasefit_erlangs_columns>(phasefit_fit_erlangs,
                                                                   phasefit_fit_erlangs_many);
  test_erlangs<float, phasefit_erlangs_f32, phasefit_erlangs_columns_f32>(
      phasefit_fit_erlangs_f32, phasefit_fit_erlangs_many_f32);
  test_options_and_statuses();
  test_faulty_calls();
  return check::exit_code();
}

#include "phasefit/sensitivity.hpp"

#include <cstddef>
#include <vector>

#include "check.hpp"
#include "dispatch.hpp"
#include "phasefit/fit.hpp"
#include "sensitivity_job.hpp"

namespace {

using phasefit::SensitivityKind;

template <class T>
void check_tabulated_values() {
  const auto law = phasefit::fit<T>(1, 3, 20, {phasefit::Method::stable}).law;
  const auto bound = phasefit::sensitivity(law);
  CHECK(check::close(bound.mean, 2.00939, 5e-6));
  CHECK(check::close(bound.m2, 3.32804, 5e-6));
  CHECK(check::close(bound.m3, 16.1243, 5e-6));
  const auto exact = phasefit::sensitivity(law, SensitivityKind::exact);
  CHECK(check::close(exact.mean, 2.00939, 5e-6));
  CHECK(check::close(exact.m2, 1.34611, 5e-6));
  CHECK(check::close(exact.m3, 3.63684, 5e-6));
  CHECK(std::isnan(phasefit::sensitivity(phasefit::fit<T>(1, 1, 1).law).m3));
}

// The length leaves a partial block, so that a sanitizer sees any access past the end.
template <class T>
void check_batch_equals_scalar(SensitivityKind kind) {
  constexpr std::size_t rows = 131;
  std::vector<std::int32_t> n(rows);
  std::vector<T> y(rows), x1(rows), x2(rows), p_x(rows), mean(rows), m2(rows), m3(rows);
  std::vector<phasefit::Sensitivity<T>> expected;
  for (std::size_t i = 0; i < rows; ++i) {
    const auto law = phasefit::fit<T>(1, 1 + static_cast<T>(i + 1) / 40, 30).law;
    n[i] = law.n, y[i] = law.lambda_y, x1[i] = law.lambda_x1, x2[i] = law.lambda_x2;
    p_x[i] = law.p_x;
    expected.push_back(phasefit::sensitivity(law, kind));
  }
  const phasefit::runtime::SensitivityJob<T> job{
      n.data(),    y.data(),  x1.data(), x2.data(), p_x.data(), kind == SensitivityKind::exact,
      mean.data(), m2.data(), m3.data()};
  phasefit::runtime::run_job(job, rows, 1);
  for (std::size_t i = 0; i < rows; ++i) {
    CHECK(mean[i] == expected[i].mean && m2[i] == expected[i].m2 && m3[i] == expected[i].m3);
  }
}

}  // namespace

int main() {
  check_tabulated_values<float>();
  check_tabulated_values<double>();
  for (const SensitivityKind kind : {SensitivityKind::bound, SensitivityKind::exact}) {
    check_batch_equals_scalar<float>(kind);
    check_batch_equals_scalar<double>(kind);
  }
  return check::exit_code();
}

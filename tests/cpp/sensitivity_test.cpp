#include "phasefit/sensitivity.hpp"

#include "check.hpp"
#include "phasefit/fit.hpp"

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

}  // namespace

int main() {
  check_tabulated_values<float>();
  check_tabulated_values<double>();
  return check::exit_code();
}

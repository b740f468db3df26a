#include "check.hpp"
#include "queues/occupancy.hpp"
#include "queues/workload.hpp"

using namespace phasefit::runtime;

void phasefit::runtime::multiply_large(const Matrix& left, const Matrix& right, Matrix& product) {
  multiply_skipping_zeros(left, right, product);
}

namespace {

// An exponential of rate 1, spread over a ring of phases, gives Erlang's C whatever their number.
void check_erlang_c(std::size_t phases) {
  Matrix rates(phases, phases);
  for (std::size_t p = 0; p < phases; ++p) rates[p][(p + 1) % phases] = 5;
  const Matrix start(1, phases, 1 / static_cast<double>(phases));
  const Occupancy occupancy(rates, Matrix(phases, 1, 1), 3);
  const Stationary law = occupancy.solve(2, start);
  CHECK(check::close(law.boundary[0][0], 1.0L / 9, 1e-13));
  CHECK(check::close((law.first * law.reduced.mass).sum(), 4.0L / 9, 1e-13));
  CHECK(check::close((law.first * law.reduced.area).sum(), 8.0L / 9, 1e-13));
  CHECK(check::close(occupancy.first_completion(start), 1.0L / 3, 1e-13));
}

void check_three_arrivals_at_two_servers() {
  double workload[] = {0, 0};
  const double sizes[] = {5, 3, 4}, gaps[] = {1, 1, 1};
  const ArrivalSums sums = serve(workload, 2, sizes, gaps, 3);
  CHECK(sums.wait == 2 && sums.waited == 1 && sums.idle == 3 && sums.work == 9);
  CHECK(workload[0] == 2 && workload[1] == 5);
}

}  // namespace

int main() {
  for (const std::size_t phases : {1, 2, 6}) check_erlang_c(phases);
  check_three_arrivals_at_two_servers();
  return check::exit_code();
}

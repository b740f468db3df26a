#include <cmath>
#include <cstdint>
#include <vector>

#include "check.hpp"
#include "general_laws/evaluator.hpp"
#include "queues/replay.hpp"
#include "queues/tally.hpp"
#include "queues/wait.hpp"
#include "queues/workload.hpp"

using namespace phasefit::runtime;

namespace {

// An exponential of rate 1, spread over a ring of phases, gives Erlang's C whatever their number.
void check_erlang_c(std::size_t phases) {
  Matrix rates(phases, phases);
  for (std::size_t p = 0; p < phases; ++p) rates[p][(p + 1) % phases] = 5;
  const Matrix start(1, phases, 1 / static_cast<double>(phases));
  const Servers servers(start, rates, Matrix(phases, 1, 1), 3);
  const Matrix one(1, 1, 1);
  const Stationary law = solve_station({0 * one, 2 * one, one, one}, servers);
  CHECK(check::close(law.boundary[0][0], 1.0L / 9, 1e-13));
  CHECK(check::close(*(law.first * law.reduced.mass)[0], 4.0L / 9, 1e-13));
  CHECK(check::close(*(law.first * law.reduced.area)[0], 8.0L / 9, 1e-13));
}

void check_three_arrivals_at_two_servers() {
  double workload[] = {0, 0};
  const double sizes[] = {5, 3, 4}, gaps[] = {1, 1, 1};
  double waits[3];
  const ArrivalSums sums = serve(workload, 2, sizes, gaps, 3, waits);
  CHECK(waits[0] == 0 && waits[1] == 0 && waits[2] == 2);
  CHECK(sums.wait == 2 && sums.waited == 1 && sums.idle == 3 && sums.work == 9);
  CHECK(workload[0] == 2 && workload[1] == 5);
}

// In E2/M/1 with gap phases of rate 1 and service of rate 1, s = 1 / (2 - s)^2 is the chance to
// wait.
void check_erlang_gaps() {
  Matrix start(1, 2), rates(2, 2), exits(2, 1);
  start[0][0] = rates[0][1] = exits[1][0] = 1;
  Matrix weights(2, 2, 1);
  weights[0][1] = 0;
  const Environment gaps{rates, exits * start, Matrix::identity(2), weights};
  const Matrix one(1, 1, 1);
  const Servers server(one, 0 * one, one, 1);
  const Wait wait = wait_of(solve_station(gaps, server), gaps, start, server);
  const long double waits = (3 - std::sqrt(5.0L)) / 2;
  CHECK(check::close((wait.first * wait.mass).sum(), waits, 1e-13));
  CHECK(check::close(wait.mass_at_zero.sum(), 1 - waits, 1e-13));
  CHECK(check::close(wait.exits.sum() / wait.mass.sum(), 1 - waits, 1e-13));
}

// Jobs of size 1 that come together start in rounds.
void check_replay(std::size_t servers) {
  const std::vector<double> arrivals(40, -3), sizes(40, 1);
  std::vector<double> waits(40);
  replay(arrivals.data(), sizes.data(), 40, servers, waits.data());
  for (std::size_t job = 0; job < 40; ++job)
    CHECK(waits[job] == static_cast<double>(job / servers));
}

// A long replay polls, which is how Ctrl-C reaches it.
void check_replay_polls() {
  static int polls = 0;
  const std::vector<std::int64_t> arrivals(20000);
  std::vector<double> sizes(20000, 1), waits(20000);
  replay(arrivals.data(), sizes.data(), 20000, 1, waits.data(), [] { ++polls; });
  CHECK(polls > 1 && waits.back() == 19999);
}

// Three bins, split at 2 and 4.
void check_tally() {
  std::vector<std::int64_t> counts(12);
  std::vector<double> extremes{9e9, 9e9, 9e9, 0, 0, 0};
  const double waits[] = {0, 0, 3}, sizes[] = {-0.0, 2.5, 1e9};
  Tally{1023, 52, 3, counts.data(), extremes.data()}.add(waits, sizes, 3);
  CHECK((counts == std::vector<std::int64_t>{2, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1}));
  CHECK((extremes == std::vector<double>{0, 2.5, 1e9, 0, 2.5, 1e9}));
}

// A ring of fast phases that all end at rate 1 is an exponential, however late the time.
void check_dense_ladder() {
  using namespace phasefit::detail;
  constexpr std::size_t n = 33;
  Chain chain{std::vector<double>(n), 0, 1, {0}, {}, {}};
  chain.alpha[0] = 1;
  for (std::size_t i = 0; i < n; ++i) {
    for (const std::size_t target : {(i + 1) % n, n}) {
      chain.targets.push_back(target);
      chain.rates.push_back(target == n ? 1 : 1e6);
    }
    chain.first_move.push_back(chain.targets.size());
  }
  const UniformizedChain uniformized(chain);
  State start(n + 1);
  start[0] = 1;
  const std::vector<double> exits(n, 1);
  DenseLadder ladder(uniformized, start, exits);
  for (const double t : {0.1, 7.3, 12345.6}) {
    const auto point = ladder.at(t, {true, true});
    CHECK(point && check::close(-log(point->above), t, 1e-13));
    CHECK(point && check::close(-log(point->density), t, 1e-13));
    CHECK(point && check::close(static_cast<double>(point->below), -std::expm1(-t), 1e-13));
  }
  // By ticks in doubles; and so early that only Wide holds the chance.
  ChainEvaluator evaluator(chain, 1, 1);
  for (const double t : {1e-4, 1e-290}) {
    const double below = static_cast<double>(evaluator.at(t, {true, true}).below);
    CHECK(check::close(below, -std::expm1(-t), 1e-13));
  }
}

}  // namespace

int main() {
  for (const std::size_t phases : {1, 2, 6}) check_erlang_c(phases);
  check_three_arrivals_at_two_servers();
  check_erlang_gaps();
  for (const std::size_t servers : {1, 2, 3, 4, 7, 8, 21}) check_replay(servers);
  check_replay_polls();
  check_tally();
  check_dense_ladder();
  return check::exit_code();
}

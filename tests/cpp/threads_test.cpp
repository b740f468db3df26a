// Several callers at once, each on several threads, while the instruction set changes under them.
// Meant for ThreadSanitizer. An argument gives the number of rounds.
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <thread>
#include <vector>

#include "check.hpp"
#include "jobs/fit_batch.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/interrupt.hpp"
#include "triples.hpp"

int main(int count, char** arguments) {
  using namespace phasefit;
  using namespace phasefit::runtime;
  const int rounds = count > 1 ? std::atoi(arguments[1]) : 1;
  const check::Triples<float> in(3 * rows_per_chunk + 17);
  const Options options{Method::improved, Form::raw, 0, 900, true};
  check::Outputs<detail::ECFamily, float> expected(in.size());
  const std::size_t first_failure =
      fit_batch(detail::ECFamily(), in.columns(), expected.columns, in.size(), options, 1);
  CHECK(first_failure < in.size());

  const auto sets = available_instruction_sets();
  std::atomic<int> agreed{0};
  std::vector<std::thread> callers;
  for (int threads = 2; threads <= 4; ++threads) {
    callers.emplace_back([&, threads] {
      for (int round = 0; round < rounds; ++round) {
        choose_instruction_set(name(sets[(round + threads) % sets.size()]));
        check::Outputs<detail::ECFamily, float> out(in.size());
        agreed +=
            fit_batch(detail::ECFamily(), in.columns(), out.columns, in.size(), options, threads) ==
                first_failure &&
            std::memcmp(out.columns.fields[0], expected.columns.fields[0], 4 * in.size()) == 0 &&
            out.status == expected.status;
      }
    });
  }
  for (std::thread& caller : callers) caller.join();
  CHECK(agreed == 3 * rounds);

  // The other chunks never end by themselves, so the failure must call them off.
  int caught = 0;
  try {
    parallel_for(3, 1, 3, [caller = std::this_thread::get_id()](std::size_t, std::size_t) {
      if (std::this_thread::get_id() == caller) throw 7;
      for (;;) check_interrupt();
    });
  } catch (int thrown) {
    caught = thrown;
  }
  CHECK(caught == 7);
  return check::exit_code();
}

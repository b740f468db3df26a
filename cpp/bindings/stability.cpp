#include <pybind11/stl.h>

#include "columns.hpp"
#include "jobs/sensitivity_job.hpp"
#include "precision/tape.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

// The inputs are n, lambda_y, lambda_x1, lambda_x2 and p_x.
void sensitivity(const py::tuple& in, const py::tuple& out, bool exact, int threads) {
  run_typed(in[1], threads, [&](auto type, std::size_t rows) {
    using T = decltype(type);
    return runtime::SensitivityJob<T>{input<std::int32_t>(in[0], rows),
                                      input<T>(in[1], rows),
                                      input<T>(in[2], rows),
                                      input<T>(in[3], rows),
                                      input<T>(in[4], rows),
                                      exact,
                                      output<T>(out[0], rows),
                                      output<T>(out[1], rows),
                                      output<T>(out[2], rows)};
  });
}

py::tuple record_tape(int formulas, int family, int method, int form, int extra_newton_steps) {
  const auto tape = precision::record(
      static_cast<precision::Formulas>(formulas), static_cast<precision::Family>(family),
      static_cast<Method>(method), static_cast<Form>(form), extra_newton_steps);
  return py::make_tuple(tape.nodes, tape.steps, tape.names, tape.parameters);
}

// The values of the wanted nodes and then their remainders, as an array (2, wanted, rows).
Column<double> replay_tape(const std::vector<precision::Node>& nodes,
                           const std::vector<bool>& rounds, int bits, int max_exponent,
                           const std::vector<int>& wanted, const py::tuple& moments, int threads) {
  const std::size_t rows = py::len(moments[0]);
  Column<double> result(std::vector<std::size_t>{2, wanted.size(), rows});
  double* values = result.mutable_data();
  const auto moment = [&](std::size_t i) { return input<double>(moments[i], rows); };
  const precision::Replay replay{nodes,  rounds,
                                 bits,   max_exponent,
                                 wanted, {moment(0), moment(1), moment(2)},
                                 values, values + wanted.size() * rows,
                                 rows};
  run_without_gil(rows, 4096, threads,
                  [&](auto begin, auto end) { precision::run(replay, begin, end); });
  return result;
}

}  // namespace

void bind_stability(py::module_ topic) {
  topic.def("sensitivity", &sensitivity);
  topic.def("record", &record_tape);
  topic.def("replay", &replay_tape);
}

}  // namespace phasefit::bindings

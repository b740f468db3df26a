#include "columns.hpp"
#include "jobs/sensitivity_job.hpp"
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

}  // namespace

void bind_stability(py::module_ topic) { topic.def("sensitivity", &sensitivity); }

}  // namespace phasefit::bindings

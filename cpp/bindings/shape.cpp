#include <pybind11/numpy.h>

#include <cstddef>
#include <optional>

#include "columns.hpp"
#include "shape/fit.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

void add_to_summary(shape::Summary& summary, const py::array& lower, py::handle upper,
                    py::handle weights) {
  const auto rows = size_of(lower);
  const double* const from = input<double>(lower, rows);
  const double* const to = input<double>(upper, rows);
  const double* const weight = weights.is_none() ? nullptr : input<double>(weights, rows);
  const WithoutGil released;
  runtime::InterruptCounter interrupts;
  for (std::size_t i = 0; i < rows; ++i, interrupts.count(1)) {
    summary.add(from[i], to[i], weight ? weight[i] : 1);
  }
}

// No `rates` means a free fit. The cost of the moments is measured only if there is a `report`.
py::tuple fit_summary(const shape::Summary& summary, std::size_t phases, bool choose_order,
                      const py::array& entry, const py::array& rates, int threads,
                      py::handle report) {
  const auto n = size_of(rates);
  if (phases == 0 || n > phases) throw py::value_error("there are too few phases");
  const bool is_watched = !report.is_none();
  shape::Request request{phases, choose_order, std::nullopt, is_watched, threads};
  request.report = [&](double done) {
    if (!is_watched) return;
    const WithGil locked;
    report(done);
  };
  if (n > 0) {
    const double *const starts = input<double>(entry, n), *const speeds = input<double>(rates, n);
    request.matched = shape::Series{{starts, starts + n}, {speeds, speeds + n}};
  }
  const shape::Fit found = [&] {
    const WithoutGil released;
    return shape::fit(summary, request);
  }();
  const auto array = [](const shape::Vector& values) {
    return Column<double>(static_cast<py::ssize_t>(values.size()), values.data());
  };
  return py::make_tuple(array(found.law.entry), array(found.law.rates), found.cost_of_moments);
}

}  // namespace

void bind_shape(py::module_ topic) {
  py::class_<shape::Summary>(topic, "Summary")
      .def(py::init<>())
      .def("add", &add_to_summary)
      .def("fit", &fit_summary);
}

}  // namespace phasefit::bindings

#include <pybind11/stl.h>

#include <limits>
#include <phasefit/law_moments.hpp>

#include "law_rows.hpp"
#include "parallel.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

using detail::Stages;
using Columns = std::vector<py::array>;

constexpr double no_law = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t rows_per_chunk = 4096;

// function(law, point) for each row.
template <class Function>
py::array_t<double> map_rows(const LawRows& rows, int threads, const Function& function) {
  py::array_t<double> result(rows.shape());
  double* out = result.mutable_data();
  {
    py::gil_scoped_release released;
    runtime::parallel_for(rows.size(), rows_per_chunk, threads, [&](auto begin, auto end) {
      rows.for_each(begin, end, [&](std::size_t row, const auto& law, double point) {
        out[row] = law ? function(*law, point) : no_law;
      });
    });
  }
  return result;
}

template <double (*statistic)(const Stages&) noexcept>
py::array_t<double> row_statistic(const Columns& parameters, int threads) {
  return map_rows(parameters, threads, [](const Stages& law, double) { return statistic(law); });
}

py::array_t<double> row_moment(const Columns& parameters, unsigned order, int threads) {
  return map_rows(parameters, threads,
                  [order](const Stages& law, double) { return moment(law, order); });
}

}  // namespace

void bind_evaluation(py::module_ topic) {
  py::class_<Stages>(topic, "Stages")
      .def_static("of_ec",
                  [](std::int32_t n, double p, double y, double x1, double x2, double p_x) {
                    return detail::stages_of(EC<double>{n, p, y, x1, x2, p_x});
                  })
      .def_static("of_minimal_aph",
                  [](std::int32_t n, double p, double erlang, double exponential, bool first) {
                    return detail::stages_of(MinimalAPH<double>{n, p, erlang, exponential, first});
                  })
      .def("moment", &moment<Stages>)
      .def("variance", &variance<Stages>)
      .def("standard_deviation", &standard_deviation<Stages>);
  topic.def("row_moment", &row_moment);
  topic.def("row_variance", &row_statistic<variance<Stages>>);
  topic.def("row_standard_deviation", &row_statistic<standard_deviation<Stages>>);
  topic.def("row_mass_at_zero", &row_statistic<mass_at_zero<Stages>>);
}

}  // namespace phasefit::bindings

#include <pybind11/complex.h>
#include <pybind11/native_enum.h>
#include <pybind11/stl.h>

#include "general_laws/evaluator.hpp"
#include "phasefit/evaluation.hpp"

#include "law_rows.hpp"
#include "parallel.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

using detail::Chain;
using detail::Function;
using detail::Stages;
using Points = py::array_t<double, py::array::c_style | py::array::forcecast>;

constexpr std::size_t rows_per_chunk = 4096;

// Calls fill(points, results, count) without the GIL.
template <class Fill>
py::array_t<double> map_points(const Points& points, const Fill& fill) {
  py::array_t<double> result(std::vector(points.shape(), points.shape() + points.ndim()));
  double* out = result.mutable_data();
  {
    py::gil_scoped_release released;
    fill(points.data(), out, static_cast<std::size_t>(points.size()));
  }
  return result;
}

py::array_t<double> evaluate_stages(const Stages& law, Function function, const Points& points,
                                    int threads) {
  const detail::StageEvaluator evaluator(law);
  const detail::Functions functions(evaluator);
  return map_points(points, [&](const double* x, double* out, std::size_t count) {
    runtime::parallel_for(count, rows_per_chunk, threads, [&](auto begin, auto end) {
      for (std::size_t i = begin; i < end; ++i) out[i] = functions(function, x[i]);
    });
  });
}

// On one thread, because the points share the evaluator's work.
py::array_t<double> evaluate_chain(const Chain& chain, double positive_mean, double longest_mean,
                                   Function function, const Points& points) {
  return map_points(points, [&](const double* x, double* out, std::size_t count) {
    detail::ChainEvaluator evaluator(chain, positive_mean, longest_mean);
    const detail::Functions functions(evaluator);
    for (std::size_t i = 0; i < count; ++i) out[i] = functions(function, x[i]);
  });
}

// Calls visit(row, law, point) on every row, without the GIL.
template <class Visit>
void visit_rows(const LawRows& rows, int threads, const Visit& visit) {
  py::gil_scoped_release released;
  runtime::parallel_for(rows.size(), rows_per_chunk, threads,
                        [&](auto begin, auto end) { rows.for_each(begin, end, visit); });
}

// compute(law, point) for each row.
template <class Compute>
py::array_t<double> map_rows(const LawRows& rows, int threads, const Compute& compute) {
  py::array_t<double> result(rows.shape());
  visit_rows(rows, threads, [&, out = result.mutable_data()](auto row, auto law, double point) {
    out[row] = law ? compute(*law, point) : no_law;
  });
  return result;
}

// The first three, in one pass.
py::tuple row_moments(const Columns& parameters, int threads) {
  const LawRows rows(parameters);
  py::array_t<double> first(rows.shape()), second(rows.shape()), third(rows.shape());
  const std::array outputs{first.mutable_data(), second.mutable_data(), third.mutable_data()};
  visit_rows(rows, threads, [&](auto row, auto law, double) {
    detail::MomentSequence moments(law.value_or(Stages{}));
    for (double* out : outputs) out[row] = law ? static_cast<double>(moments.next()) : no_law;
  });
  return py::make_tuple(first, second, third);
}

template <double (*statistic)(const Stages&) noexcept>
py::array_t<double> row_statistic(const Columns& parameters, int threads) {
  return map_rows(parameters, threads, [](const Stages& law, double) { return statistic(law); });
}

py::array_t<double> row_moment(const Columns& parameters, unsigned order, int threads) {
  return map_rows(parameters, threads,
                  [order](const Stages& law, double) { return moment(law, order); });
}

py::array_t<double> evaluate_rows(const Columns& parameters, Function function,
                                  const py::array& points, int threads) {
  return map_rows({parameters, points}, threads, [function](const Stages& law, double x) {
    return detail::evaluate(law, function, x);
  });
}

py::array_t<double> transform_rows(const Columns& parameters, const py::array& points,
                                   int threads) {
  return map_rows({parameters, points}, threads,
                  [](const Stages& law, double s) { return detail::transform(law, s); });
}

template <class Number>
Number transform(const Stages* law, Number s) {
  return detail::transform(*law, s);
}

}  // namespace

void bind_evaluation(py::module_ topic) {
  py::native_enum<Function>(topic, "Function", "enum.Enum")
      .value("pdf", Function::pdf)
      .value("logpdf", Function::logpdf)
      .value("cdf", Function::cdf)
      .value("logcdf", Function::logcdf)
      .value("sf", Function::sf)
      .value("logsf", Function::logsf)
      .value("hazard", Function::hazard)
      .value("ppf", Function::ppf)
      .value("isf", Function::isf)
      .finalize();
  py::class_<Chain>(topic, "Chain")
      .def(py::init<std::vector<double>, double, double, std::vector<std::size_t>,
                    std::vector<std::size_t>, std::vector<double>>())
      .def("evaluate", &evaluate_chain);
  py::class_<Stages>(topic, "Stages")
      .def_static("of_ec",
                  [](std::int32_t n, double p, double y, double x1, double x2, double p_x) {
                    return detail::stages_of(EC<double>{n, p, y, x1, x2, p_x});
                  })
      .def_static("of_minimal_aph",
                  [](std::int32_t n, double p, double erlang, double exponential, bool first) {
                    return detail::stages_of(MinimalAPH<double>{n, p, erlang, exponential, first});
                  })
      .def("evaluate", &evaluate_stages)
      .def("evaluate_one", [](const Stages& law, Function function,
                              double x) { return detail::evaluate(law, function, x); })
      .def("transform", py::vectorize(&transform<double>))
      .def("complex_transform", py::vectorize(&transform<std::complex<double>>))
      .def("moment", &moment<Stages>)
      .def("variance", &variance<Stages>)
      .def("standard_deviation", &standard_deviation<Stages>);
  topic.def("evaluate_rows", &evaluate_rows);
  topic.def("transform_rows", &transform_rows);
  topic.def("row_moment", &row_moment);
  topic.def("row_moments", &row_moments);
  topic.def("row_variance", &row_statistic<variance<Stages>>);
  topic.def("row_standard_deviation", &row_statistic<standard_deviation<Stages>>);
  topic.def("row_mass_at_zero", &row_statistic<mass_at_zero<Stages>>);
}

}  // namespace phasefit::bindings

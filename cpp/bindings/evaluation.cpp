#include <pybind11/complex.h>
#include <pybind11/native_enum.h>
#include <pybind11/stl.h>

#include "general_laws/evaluator.hpp"
#include "phasefit/evaluation.hpp"

#include "columns.hpp"
#include "law_rows.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

using detail::Chain;
using detail::Function;
using detail::Statistic;
using Points = py::array_t<double, py::array::c_style | py::array::forcecast>;

// Enough work to repay starting a thread.
constexpr std::size_t points_per_chunk = 4096, statistics_per_chunk = 1 << 15;

Column<double> evaluate_many(const Model& law, Function function, const Points& points,
                             int threads) {
  return filled(dimensions_of(points), points_per_chunk, threads,
                [&](double* out, auto begin, auto end) {
                  runtime::evaluate_points(law.any, function, points.data() + begin, end - begin,
                                           out + begin);
                });
}

double evaluate_one(const Model& law, Function function, double x) {
  double value;
  runtime::evaluate_points(law.any, function, &x, 1, &value);
  return value;
}

template <Statistic::Kind kind, class... Settings>
double summarize(const Model& law, Settings... settings) {
  return runtime::summarize_law(law.any, Statistic(kind, settings...));
}

thread_local runtime::InterruptCounter transform_interrupts;  // pybind11 runs their loops

double real_transform(const Model* law, double s) {
  transform_interrupts.count(1);
  return std::visit([s](const auto& model) { return detail::transform(model, s); }, law->any);
}

std::complex<double> complex_transform(const Model* law, std::complex<double> s) {
  transform_interrupts.count(1);
  return std::visit([s](const auto& model) { return rational_transform(model, s); }, law->any);
}

template <class Law, class... Fields>
Model model_of_fields(Fields... fields) {
  return {detail::model_of(Law{fields...})};
}

// In one chunk, because the points share the evaluator's work.
Column<double> evaluate_chain(const Chain& chain, double positive_mean, double longest_mean,
                              Function function, const Points& points) {
  return filled(dimensions_of(points), size_of(points), 1, [&](double* out, auto, auto count) {
    detail::ChainEvaluator evaluator(chain, positive_mean, longest_mean);
    const detail::Functions functions(evaluator);
    for (std::size_t i = 0; i < count; ++i) out[i] = functions(function, points.data()[i]);
  });
}

// A value for each row, which fill(piece, values) writes.
template <class Fill>
Column<double> map_rows(const LawRows& rows, std::size_t chunk, int threads, const Fill& fill) {
  return filled(rows.shape(), chunk, threads, [&](double* out, auto begin, auto end) {
    rows.for_each_piece(begin, end, chunk,
                        [&](const auto& piece) { fill(piece, out + piece.first); });
  });
}

// The first three, in one pass.
void row_moments(const Columns& parameters, const py::tuple& moments, int threads) {
  const LawRows rows(parameters);
  const auto moment = [&](std::size_t i) { return output<double>(moments[i], rows.size()); };
  const std::array outputs{moment(0), moment(1), moment(2)};
  run_without_gil(rows.size(), statistics_per_chunk, threads, [&](auto begin, auto end) {
    rows.for_each_piece(begin, end, statistics_per_chunk, [&](const auto& piece) {
      std::array here = outputs;
      for (double*& out : here) out += piece.first;
      runtime::first_moments_of_rows(piece.laws, piece.count, here);
    });
  });
}

template <Statistic::Kind kind, class... Settings>
Column<double> summarize_rows(const Columns& parameters, int threads, Settings... settings) {
  const Statistic statistic(kind, settings...);
  return map_rows(parameters, statistics_per_chunk, threads, [&](const auto& piece, double* out) {
    runtime::summarize_rows(piece.laws, statistic, piece.count, out);
  });
}

Column<double> evaluate_rows(const Columns& parameters, Function function, const py::array& points,
                             int threads) {
  return map_rows({parameters, points}, points_per_chunk, threads, [&](auto& piece, double* out) {
    runtime::evaluate_rows(piece.laws, function, piece.points, piece.count, out);
  });
}

Column<double> transform_rows(const Columns& parameters, const py::array& points, int threads) {
  return map_rows({parameters, points}, points_per_chunk, threads, [](auto& piece, double* out) {
    runtime::transform_rows(piece.laws, piece.points, piece.count, out);
  });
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
  using Kind = Statistic::Kind;
  using Order = std::int32_t;
  py::class_<Model>(topic, "Model")
      .def_static("of_ec",
                  &model_of_fields<EC<double>, Order, double, double, double, double, double>)
      .def_static("of_minimal_aph",
                  &model_of_fields<MinimalAPH<double>, Order, double, double, double, bool>)
      .def_static("of_erlang_mixture",
                  &model_of_fields<ErlangMixture<double>, Order, double, double, double>)
      .def("evaluate", &evaluate_many)
      .def("evaluate_one", &evaluate_one)
      .def("transform", py::vectorize(&real_transform))
      .def("complex_transform", py::vectorize(&complex_transform))
      .def("moment", &summarize<Kind::moment, unsigned>)
      .def("variance", &summarize<Kind::variance>)
      .def("standard_deviation", &summarize<Kind::standard_deviation>)
      .def("draws_needed", &summarize<Kind::draws_needed, unsigned, double>);
  topic.def("evaluate_rows", &evaluate_rows);
  topic.def("transform_rows", &transform_rows);
  topic.def("row_moment", &summarize_rows<Kind::moment, unsigned>);
  topic.def("row_variance", &summarize_rows<Kind::variance>);
  topic.def("row_standard_deviation", &summarize_rows<Kind::standard_deviation>);
  topic.def("row_mass_at_zero", &summarize_rows<Kind::mass_at_zero>);
  topic.def("row_draws_needed", &summarize_rows<Kind::draws_needed, unsigned, double>);
  topic.def("row_moments", &row_moments);
}

}  // namespace phasefit::bindings

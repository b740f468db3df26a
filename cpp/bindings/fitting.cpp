#include <pybind11/stl.h>

#include "columns.hpp"
#include "fit_batch.hpp"
#include "phasefit/fit.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

Options make_options(int method, int form, double rtol, std::int32_t max_phases, bool nearest) {
  return {static_cast<Method>(method), static_cast<Form>(form), rtol, max_phases, nearest};
}

py::tuple fit_ec(double mean, double second, double third, const Options& options) {
  const auto [law, status] = fit(mean, second, third, options);
  return py::make_tuple(
      py::make_tuple(law.n, law.p, law.lambda_y, law.lambda_x1, law.lambda_x2, law.p_x),
      static_cast<int>(status));
}

py::tuple fit_minimal(double mean, double second, double third, const Options& options) {
  const auto [law, status] = fit_aph(mean, second, third, options);
  return py::make_tuple(
      py::make_tuple(law.n, law.p, law.erlang_rate, law.exponential_rate, law.erlang_first),
      static_cast<int>(status));
}

template <class T, template <class> class Columns>
std::size_t fit_columns(const py::tuple& in, const Columns<T>& out, std::size_t rows,
                        const Options& options, int threads) {
  const runtime::Triples<T> triples{input<T>(in[0], rows), input<T>(in[1], rows),
                                    input<T>(in[2], rows)};
  const py::gil_scoped_release released;
  return runtime::fit_batch(triples, out, rows, options, threads);
}

std::size_t fit_ec_batch(const py::tuple& in, const py::tuple& out, const Options& options,
                         int threads) {
  return with_type_of(in[0], [&](auto type, std::size_t rows) {
    using T = decltype(type);
    const runtime::ECColumns<T> columns{output<std::int32_t>(out[0], rows),
                                        output<T>(out[1], rows),
                                        output<T>(out[2], rows),
                                        output<T>(out[3], rows),
                                        output<T>(out[4], rows),
                                        output<T>(out[5], rows),
                                        output<std::uint8_t>(out[6], rows)};
    return fit_columns(in, columns, rows, options, threads);
  });
}

std::size_t fit_minimal_batch(const py::tuple& in, const py::tuple& out, const Options& options,
                              int threads) {
  return with_type_of(in[0], [&](auto type, std::size_t rows) {
    using T = decltype(type);
    const runtime::APHColumns<T> columns{output<std::int32_t>(out[0], rows),
                                         output<T>(out[1], rows),
                                         output<T>(out[2], rows),
                                         output<T>(out[3], rows),
                                         flags(out[4], rows),
                                         output<std::uint8_t>(out[5], rows)};
    return fit_columns(in, columns, rows, options, threads);
  });
}

// The status of two or three moments, then the SCV and m3/m2 - 1, each with its slack.
py::tuple read_shape(const std::vector<double>& values, const Options& options) {
  const detail::Rules<double> rules(options);
  const double mean = values.at(0), second = values.at(1),
               third = values.size() > 2 ? values[2] : 1;
  auto shape = detail::read_shape(mean, second, third, rules);
  const double m2 = shape.m2(), scv_slack = rules.tolerance * shape.grain * m2;
  if (values.size() == 2) {  // on the gamma line, where the SCV alone decides
    shape.gap = shape.scv;
    shape.gap_slack = scv_slack;
    shape.fittable = shape.scv > scv_slack;
  }
  const double status = detail::diagnose(shape, mean, second, third, rules, 0.0);
  return py::make_tuple(static_cast<int>(status),
                        std::array{shape.scv, scv_slack, shape.gap / m2, shape.gap_slack / m2});
}

// Rewrites the second and third of each row of three numbers as m2 and m3.
void normalize(Column<double> triples, int form) {
  const detail::Rules<double> rules(Options{Method::improved, static_cast<Form>(form)});
  double* row = triples.mutable_data();
  for (const double* end = row + triples.size() / 3 * 3; row != end; row += 3) {
    if (rules.form == Form::raw) detail::normalize_raw(1 / row[0], row[1], row[2]);
    if (rules.form != Form::stats) continue;
    const auto shape = detail::read_shape(row[0], row[1], row[2], rules);
    row[1] = shape.m2();
    row[2] = shape.m2() + shape.gap;
  }
}

std::vector<std::string_view> instruction_sets() {
  std::vector<std::string_view> names;
  for (const auto set : runtime::available_instruction_sets()) names.push_back(name(set));
  return names;
}

}  // namespace

void bind_fitting(py::module_ topic) {
  runtime::choose_instruction_set_from_environment();
  topic.def("instruction_sets", &instruction_sets);
  topic.def("instruction_set", [] { return name(runtime::active_instruction_set()); });
  topic.def("choose_instruction_set", &runtime::choose_instruction_set);

  py::class_<Options>(topic, "Options").def(py::init(&make_options));
  topic.def("read_shape", &read_shape);
  topic.def("normalize", &normalize);
  topic.def("fit_ec", &fit_ec);
  topic.def("fit_ec_batch", &fit_ec_batch);
  topic.def("fit_minimal", &fit_minimal);
  topic.def("fit_minimal_batch", &fit_minimal_batch);
}

}  // namespace phasefit::bindings

#include <pybind11/stl.h>

#include "columns.hpp"
#include "fit_kernels.hpp"
#include "gil.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

Options make_options(int method, int form, double rtol, std::int32_t max_phases, bool nearest) {
  return {static_cast<Method>(method), static_cast<Form>(form), rtol, max_phases, nearest};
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

double least_erlangs_order(double mean, double second, double third, const Options& options) {
  const detail::Rules<double> rules(options);
  const auto place = locate(detail::read_shape(mean, second, third, rules), rules.tolerance);
  return order_above(place.k, place);
}

// Rewrites the second and third of each row of three numbers as m2 and m3.
void normalize(Column<double> triples, int form) {
  const detail::Rules<double> rules(Options{Method::improved, static_cast<Form>(form)});
  double* row = triples.mutable_data();
  for (const double* end = row + triples.size() / 3 * 3; row != end; row += 3) {
    const auto triple = detail::quotients_of(row[0], row[1], row[2], rules.form);
    if (rules.form == Form::raw) {
      row[1] = triple.raw_m2();
      row[2] = triple.raw_m3();
    } else if (rules.form == Form::stats) {
      const auto shape = detail::shape_of(triple, rules);
      row[1] = shape.m2();
      row[2] = shape.m2() + shape.gap;
    }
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
  runtime::interrupt_hook = raise_pending_signal;
  topic.def("instruction_sets", &instruction_sets);
  topic.def("instruction_set", [] { return name(runtime::active_instruction_set()); });
  topic.def("choose_instruction_set", &runtime::choose_instruction_set);

  py::class_<Options>(topic, "Options").def(py::init(&make_options));
  py::class_<ChunkedColumn>(topic, "ChunkedColumn")
      .def(py::init<py::capsule>())
      .def(py::init<py::array>())
      .def("is_aligned", &ChunkedColumn::is_aligned)
      .def("overlaps", &ChunkedColumn::overlaps)
      .def("at", &ChunkedColumn::at);
  topic.def("read_shape", &read_shape);
  topic.def("least_erlangs_order", &least_erlangs_order);
  topic.def("normalize", &normalize);
  bind_family<detail::ECFamily>(topic, "ECKernel");
  bind_family<detail::APHFamily>(topic, "APHKernel");
  bind_family<detail::ErlangsFamily, std::int32_t>(topic, "ErlangsKernel");
}

}  // namespace phasefit::bindings

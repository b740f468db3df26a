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
  topic.attr("roundings_of_slack") = detail::roundings_of_slack;
  topic.def("fit_ec", &fit_ec);
  topic.def("fit_ec_batch", &fit_ec_batch);
  topic.def("fit_minimal", &fit_minimal);
  topic.def("fit_minimal_batch", &fit_minimal_batch);
}

}  // namespace phasefit::bindings

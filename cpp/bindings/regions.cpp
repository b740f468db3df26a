#include "columns.hpp"
#include "jobs/region_jobs.hpp"
#include "phasefit/detail/fitting/rules.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

template <class T>
runtime::Points<T> points(const py::tuple& in, std::size_t rows, double rtol) {
  return {input<T>(in[0], rows), input<T>(in[1], rows), detail::tolerance_for<T>(rtol)};
}

// An order of 0 says that the last input is a column of orders.
template <class T>
runtime::Orders<T> orders(const py::tuple& in, std::size_t rows, double n) {
  return {n == 0 ? input<T>(in[in.size() - 1], rows) : nullptr, static_cast<T>(n)};
}

void classify(const py::tuple& in, const py::tuple& out, double rtol, int threads) {
  run_typed(in[0], threads, [&](auto type, std::size_t rows) {
    using T = decltype(type);
    return runtime::ClassifyJob<T>{points<T>(in, rows, rtol), output<std::uint8_t>(out[0], rows),
                                   output<std::int64_t>(out[1], rows), flags(out[2], rows)};
  });
}

void membership(const py::tuple& in, const py::tuple& out, double rtol, int threads, double n,
                int set) {
  run_typed(in[0], threads, [&](auto type, std::size_t rows) {
    using T = decltype(type);
    return runtime::MembershipJob<T>{points<T>(in, rows, rtol), static_cast<runtime::Set>(set),
                                     orders<T>(in, rows, n), flags(out[0], rows)};
  });
}

void min_phases(const py::tuple& in, const py::tuple& out, double rtol, int threads,
                bool mass_at_zero) {
  run_typed(in[0], threads, [&](auto type, std::size_t rows) {
    using T = decltype(type);
    return runtime::MinPhasesJob<T>{points<T>(in, rows, rtol), mass_at_zero,
                                    output<std::int64_t>(out[0], rows)};
  });
}

void m3_bounds(const py::tuple& in, const py::tuple& out, double rtol, int threads, double n,
               bool mass_at_zero) {
  run_typed(in[0], threads, [&](auto type, std::size_t rows) {
    using T = decltype(type);
    return runtime::M3BoundsJob<T>{input<T>(in[0], rows),   detail::tolerance_for<T>(rtol),
                                   orders<T>(in, rows, n),  mass_at_zero,
                                   output<T>(out[0], rows), output<T>(out[1], rows)};
  });
}

}  // namespace

void bind_regions(py::module_ topic) {
  topic.def("classify", &classify);
  topic.def("membership", &membership);
  topic.def("min_phases", &min_phases);
  topic.def("m3_bounds", &m3_bounds);
}

}  // namespace phasefit::bindings

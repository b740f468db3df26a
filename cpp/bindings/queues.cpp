#include <pybind11/numpy.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "gil.hpp"
#include "queues/occupancy.hpp"
#include "queues/renewal.hpp"
#include "queues/replay.hpp"
#include "queues/tally.hpp"
#include "queues/workload.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit {
namespace {

using runtime::Matrix;
using Input = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Array = py::array_t<double, py::array::c_style>;

std::size_t length(const py::array& array) { return static_cast<std::size_t>(array.size()); }

Matrix matrix_of(const Input& array, std::size_t rows, std::size_t columns) {
  if (length(array) != rows * columns || rows == 0) throw py::value_error("sizes do not match");
  Matrix matrix(rows, columns);
  std::copy_n(array.data(), length(array), matrix[0]);
  return matrix;
}

Array square_of(const Matrix& matrix) {
  return Array({matrix.rows(), matrix.columns()}, matrix[0]);
}

Array vector_of(const Matrix& matrix) { return Array(matrix.rows() * matrix.columns(), matrix[0]); }

py::dict fields_of(const runtime::Stationary& law) {
  using namespace py::literals;
  return py::dict("boundary"_a = vector_of(law.boundary), "entering"_a = vector_of(law.entering),
                  "first"_a = vector_of(law.first), "ratio"_a = square_of(law.ratio),
                  "exits"_a = vector_of(law.exits), "returns"_a = square_of(law.reduced.returns),
                  "mass"_a = vector_of(law.reduced.mass), "area"_a = vector_of(law.reduced.area));
}

template <class Work>
auto unlocked(const Work& work) {
  const bindings::WithoutGil released;
  return work();
}

runtime::Occupancy occupancy_of(const Input& rates, const Input& exits, std::size_t servers) {
  if (servers == 0) throw py::value_error("servers must be positive");
  const std::size_t n = length(exits);
  return {matrix_of(rates, n, n), matrix_of(exits, n, 1), servers};
}

Array occupation_times(const Input& rates, const Input& exits) {
  const std::size_t n = length(exits);
  const Matrix between = matrix_of(rates, n, n), out = matrix_of(exits, n, 1);
  return square_of(unlocked([&] { return runtime::occupation_times(between, out); }));
}

py::dict solve_mgk(double arrival_rate, const Input& start, const Input& rates, const Input& exits,
                   std::size_t servers) {
  const runtime::Occupancy occupancy = occupancy_of(rates, exits, servers);
  const Matrix row = matrix_of(start, 1, length(exits));
  return fields_of(unlocked([&] { return occupancy.solve(arrival_rate, row); }));
}

py::dict solve_ggk(const Input& gap_start, const Input& gap_rates, const Input& gap_exits,
                   const Input& running, const Input& start, const Input& rates, const Input& exits,
                   std::size_t servers) {
  using namespace py::literals;
  const std::size_t n = length(gap_exits);
  const runtime::Gaps gaps{matrix_of(gap_start, 1, n), matrix_of(gap_rates, n, n),
                           matrix_of(gap_exits, n, 1), matrix_of(running, n, n)};
  const runtime::Occupancy occupancy = occupancy_of(rates, exits, servers);
  const Matrix row = matrix_of(start, 1, length(exits));
  const runtime::Wait wait = unlocked([&] { return runtime::solve_renewal(gaps, occupancy, row); });
  return py::dict("first"_a = vector_of(wait.first), "returns"_a = square_of(wait.returns),
                  "mass"_a = vector_of(wait.mass), "exits"_a = vector_of(wait.exits),
                  "mass_at_zero"_a = wait.mass_at_zero);
}

double first_completion(const Input& start, const Input& rates, const Input& exits,
                        std::size_t servers) {
  const runtime::Occupancy occupancy = occupancy_of(rates, exits, servers);
  const Matrix row = matrix_of(start, 1, length(exits));
  return unlocked([&] { return occupancy.first_completion(row); });
}

py::dict solve_homogeneous(const Input& down, const Input& local, const Input& up) {
  const auto n = static_cast<std::size_t>(local.shape(0));
  const runtime::Level level{matrix_of(down, n, n), matrix_of(local, n, n), matrix_of(up, n, n)};
  const auto every_level = [&](std::size_t) { return level; };
  return fields_of(unlocked([&] { return runtime::solve_qbd(every_level, 1); }));
}

py::tuple serve(Array workload, const Input& sizes, const Input& gaps) {
  if (length(workload) == 0) throw py::value_error("workload must have an entry per server");
  if (length(sizes) != length(gaps)) throw py::value_error("sizes and gaps must be equally long");
  Array waits(sizes.size());
  double *const work = workload.mutable_data(), *const out = waits.mutable_data();
  const runtime::ArrivalSums sums = unlocked([&] {
    return runtime::serve(work, length(workload), sizes.data(), gaps.data(), length(sizes), out);
  });
  const std::array values{sums.wait, sums.waited, sums.work,        sums.idle, sums.work_times_idle,
                          sums.gap,  sums.size,   sums.size_squared};
  return py::make_tuple(Array(values.size(), values.data()), waits);
}

void tally(py::array_t<std::int64_t, py::array::c_style> counts, Array extremes, std::int64_t first,
           int dropped_bits, const Input& waits, const Input& sizes) {
  const std::size_t bins = length(extremes) / 2;
  if (bins == 0 || length(counts) != 4 * bins || length(waits) != length(sizes)) {
    throw py::value_error("sizes do not match");
  }
  const runtime::Tally histograms{first, dropped_bits, bins, counts.mutable_data(),
                                  extremes.mutable_data()};
  unlocked([&] { histograms.add(waits.data(), sizes.data(), length(waits)); });
}

template <class Times>
Array replay(const Times& arrivals, const Input& sizes, std::size_t servers) {
  if (servers == 0 || length(arrivals) != length(sizes))
    throw py::value_error("sizes do not match");
  Array waits(sizes.size());
  double* const out = waits.mutable_data();
  unlocked([&] {
    runtime::replay(arrivals.data(), sizes.data(), length(sizes), servers, out,
                    bindings::check_interrupt);
  });
  return waits;
}

}  // namespace

// By NumPy's BLAS, in slabs of rows that are small enough for Ctrl-C to be seen in between.
void runtime::multiply_large(const Matrix& left, const Matrix& right, Matrix& product) {
  const std::size_t slab = 1 + (std::size_t{1} << 32) / (right.rows() * right.columns());
  const py::gil_scoped_acquire locked;
  const auto view = [](const Matrix& matrix, std::size_t first, std::size_t rows) {
    return Array({rows, matrix.columns()}, matrix[first], py::none());
  };
  const py::object matmul = py::module_::import("numpy").attr("matmul");
  for (std::size_t first = 0; first < left.rows(); first += slab) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    const std::size_t rows = std::min(slab, left.rows() - first);
    matmul(view(left, first, rows), view(right, 0, right.rows()), view(product, first, rows));
  }
}

void bindings::bind_queues(py::module_ topic) {
  topic.def("occupation_times", &occupation_times);
  topic.def("solve_mgk", &solve_mgk);
  topic.def("solve_ggk", &solve_ggk);
  topic.def("first_completion", &first_completion);
  topic.def("solve_homogeneous", &solve_homogeneous);
  topic.def("serve", &serve, py::arg("workload").noconvert(), py::arg("sizes"), py::arg("gaps"));
  topic.def("tally", &tally, py::arg().noconvert(), py::arg().noconvert(), py::arg(), py::arg(),
            py::arg(), py::arg());
  topic.def("replay", &replay<py::array_t<std::int64_t, py::array::c_style>>);
  topic.def("replay", &replay<Input>);
}

}  // namespace phasefit

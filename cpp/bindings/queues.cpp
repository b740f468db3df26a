#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include "queues/replay.hpp"
#include "queues/tally.hpp"
#include "queues/wait.hpp"
#include "queues/workload.hpp"

#include "gil.hpp"
#include "matrices.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace queues {

using runtime::Matrix;
using Input = py::array_t<double, py::array::c_style | py::array::forcecast>;
template <class Entry>
using Array = py::array_t<Entry, py::array::c_style>;

std::size_t length(const py::array& array) { return static_cast<std::size_t>(array.size()); }

// The levels; and the wait, if each arrival starts the environment afresh by the row `renewal`.
auto solve_station(std::array<Matrix, 4> blocks, const std::optional<Matrix>& renewal,
                   const std::array<Matrix, 3>& service, double zero, std::size_t count) {
  auto& [silent, arriving, speed, weights] = blocks;
  const auto& [start, rates, exits] = service;
  const std::size_t m = weights.rows(), n = exits.rows();
  require_shapes(silent.has_shape(m, m) && arriving.has_shape(m, m) && speed.has_shape(m, m));
  require_shapes(start.has_shape(1, n) && rates.has_shape(n, n) && exits.has_shape(n, 1));
  require_shapes(count > 0 && (!renewal || renewal->has_shape(1, m)));
  const runtime::Environment all{std::move(silent), std::move(arriving), std::move(speed), weights};
  const runtime::Servers servers(start, rates, exits, count);
  const auto thinned =
      zero > 0 ? without_empty_jobs(all, start.sum(), zero) : runtime::Environment();
  const runtime::Environment& kept = zero > 0 ? thinned : all;
  runtime::Stationary law = runtime::solve_station(kept, servers);
  auto [first, returns, mass, ends, at_once] =
      renewal ? wait_of(law, kept, *renewal, servers) : runtime::Wait();
  if (zero > 0) count_empty_jobs(law, level_of(all, servers, count + 1), start.sum(), zero);
  NamedMatrices tail{{"first", first}, {"mass", mass}, {"exits", ends}, {"mass_at_zero", at_once}};
  tail["returns"] = std::move(returns);
  return std::pair(named_parts(std::move(law)), std::move(tail));
}

py::tuple serve(Array<double> workload, const Input& sizes, const Input& gaps) {
  require_shapes(length(workload) > 0 && length(sizes) == length(gaps));
  Array<double> waits(sizes.size());
  double *const work = workload.mutable_data(), *const out = waits.mutable_data();
  runtime::ArrivalSums sums;
  {
    const WithoutGil released;
    sums = runtime::serve(work, length(workload), sizes.data(), gaps.data(), length(sizes), out);
  }
  const std::array values{sums.wait, sums.waited, sums.work,        sums.idle, sums.work_times_idle,
                          sums.gap,  sums.size,   sums.size_squared};
  return py::make_tuple(Array<double>(values.size(), values.data()), waits);
}

void tally(Array<std::int64_t> counts, Array<double> extremes, std::int64_t first, int dropped_bits,
           const Input& waits, const Input& sizes) {
  const std::size_t bins = length(extremes) / 2;
  require_shapes(bins > 0 && length(counts) == 4 * bins && length(waits) == length(sizes));
  const runtime::Tally histograms{first, dropped_bits, bins, counts.mutable_data(),
                                  extremes.mutable_data()};
  const WithoutGil released;
  histograms.add(waits.data(), sizes.data(), length(waits));
}

template <class Times>
void replay(const Times& arrivals, const Input& sizes, std::size_t servers, Array<double> waits) {
  const std::size_t jobs = length(waits);
  require_shapes(servers > 0 && length(arrivals) == jobs && length(sizes) == jobs);
  double* const out = waits.mutable_data();
  const WithoutGil released;
  runtime::replay(arrivals.data(), sizes.data(), jobs, servers, out, check_interrupt);
}

}  // namespace queues

void bind_queues(py::module_ topic) {
  using namespace queues;
  const py::arg any = py::arg(), in_place = py::arg().noconvert();
  topic.def("solve_station", &solve_station, py::call_guard<WithoutGil>());
  topic.def("serve", &serve, in_place, any, any);
  topic.def("tally", &tally, in_place, in_place, any, any, any, any);
  topic.def("replay", &replay<Array<std::int64_t>>, any, any, any, in_place);
  topic.def("replay", &replay<Input>, any, any, any, in_place);
}

}  // namespace phasefit::bindings

// Sliding windows by sums of powers, with a group of windows in each lane.
//
// A window is a tail of its group's first values, the shared ones, and a head of the last. Powers
// are summed about the shared mean, so moving to a window's own cancels two bits or so. No value is
// ever taken out of a sum, so a huge or bad one touches only the windows that hold it.
#include "kernels/vector.hpp"
#include "phasefit/detail/numeric/elementary.hpp"
#include "phasefit/detail/portability.hpp"
#include "samples/window_statistics.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;
using V = Vector<double>;

constexpr std::size_t lanes = width<double>;
static_assert(lanes <= most_groups_at_once);

// Of deviations from `centre`.
struct PowerSums {
  V centre, first = 0.0, second = 0.0, third = 0.0;

  void add(const V& value) noexcept {
    const V deviation = value - centre;
    const V square = deviation * deviation;
    first += deviation, second += square, third += square * deviation;
  }
};

struct WindowStatistics {
  V mean, scv, height;
};

// StatisticsColumns::set with one division, from the mean powers of the deviations. It has no
// answer for data that is nearly constant, or whose fourth powers may leave the normal range.
WindowStatistics statistics_of(V centre, V shift, V squares, V cubes) noexcept {
  const V mean = centre + shift, variance = squares - shift * shift, twice = variance + variance;
  const V square = mean * mean, second = square + variance, shared = 1.0 / (square * second);
  const V third = (cubes - shift * (squares + twice)) * mean, scv = variance * second * shared;
  const V height = (third - twice * variance) * shared;
  return {mean, scv,
          only_if(variance > 1e-20 * square && is_between(square, 0x1p-400, 0x1p400),
                  select(height < (least_gap - 1) * scv, -scv, height))};
}

PHASEFIT_FLATTEN void fill_groups(const WindowsJob job, std::size_t first) noexcept {
  const std::size_t count = job.count, size = job.window_width;
  const auto value = [&](std::size_t i) { return load_strided(job.values + first + i, count); };
  const auto kept = [&](std::size_t i, std::size_t power) {
    return job.scratch + (3 * i + power) * lanes;
  };
  V total(0.0);
  for (std::size_t i = count; i < size; ++i) total += value(i);
  PowerSums head{total / static_cast<double>(size - count)}, tail = head;
  for (std::size_t i = count; i < size; ++i) tail.add(value(i));
  for (std::size_t i = count; i-- > 0;) {
    tail.add(value(i));
    store_vector(kept(i, 0), tail.first);
    store_vector(kept(i, 1), tail.second);
    store_vector(kept(i, 2), tail.third);
  }
  const double share = 1 / static_cast<double>(size);
  for (std::size_t i = 0; i < count; ++i) {
    prefetch(job.values + first + size, (count + i) * sizeof(V));  // for the next groups
    if (i > 0) head.add(value(size + i - 1));
    const auto found = statistics_of(head.centre, (load_vector(kept(i, 0)) + head.first) * share,
                                     (load_vector(kept(i, 1)) + head.second) * share,
                                     (load_vector(kept(i, 2)) + head.third) * share);
    store_strided(job.out.mean + first + i, count, found.mean);
    store_strided(job.out.scv + first + i, count, found.scv);
    store_strided(job.out.height + first + i, count, found.height);
  }
}

}  // namespace

template <InstructionSet>
std::size_t WindowsJob::run(std::size_t group, std::size_t end) const noexcept {
  for (; end - group >= lanes; group += lanes) fill_groups(*this, group * count);
  return group;
}

template std::size_t WindowsJob::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime

// Moments and other statistics of a law in each row.
#include "kernels/law_blocks.hpp"

namespace phasefit::runtime {

template <InstructionSet>
void StatisticJob::run(std::size_t begin, std::size_t end) const noexcept {
  const auto of = [wanted = statistic](const auto& law) {
    return detail::ordinary_statistic(law, wanted);
  };
  for_each_block_of(laws, begin, end, [&](Rows rows, const auto& models) {
    store_values(values, rows, each(of, models));
  });
}

template <InstructionSet>
void MomentsJob::run(std::size_t begin, std::size_t end) const noexcept {
  using namespace detail;
  struct Moments {
    Doubles first, second, third;
  };
  const auto of = [highest = third](const auto& law) {
    MomentSequence sequence(law);
    Moments found{sequence.next(), sequence.next(), sequence.next()};
    found.third = only_if(cannot_underflow(law, highest) && is_finite(found.third), found.third);
    return found;
  };
  for_each_block_of(laws, begin, end, [&](Rows rows, const auto& models) {
    const auto found = each(of, models);
    store(moments[0], rows, found, [](const Moments& row) { return row.first; });
    store(moments[1], rows, found, [](const Moments& row) { return row.second; });
    store(moments[2], rows, found, [](const Moments& row) { return row.third; });
  });
}

template void StatisticJob::run<target>(std::size_t, std::size_t) const noexcept;
template void MomentsJob::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime

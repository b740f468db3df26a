// Runs a tape in double-double arithmetic, and rounds the chosen operations to a narrower type.
#include "precision/double_double.hpp"
#include "precision/tape.hpp"

namespace phasefit::precision {
namespace {

// Each operation is done for this many rows in turn, which do not wait for one another.
constexpr std::size_t block_rows = 32;
using Block = std::array<DoubleDouble, block_rows>;

template <class Function>
void fill(Block& result, const Function& function) {
  for (std::size_t i = 0; i < block_rows; ++i) result[i] = function(i);
}

template <class Function>
void decide(Block& result, const Function& holds) {
  fill(result, [&](auto i) { return DoubleDouble{holds(i) ? 1.0 : 0.0}; });
}

void apply(Operation operation, const Block& a, const Block& b, const Block& c, Block& result) {
  const auto sign = [&](auto i) { return difference_sign(a[i], b[i]); };
  switch (operation) {
    case Operation::add:
      return fill(result, [&](auto i) { return a[i] + b[i]; });
    case Operation::subtract:
      return fill(result, [&](auto i) { return a[i] + -b[i]; });
    case Operation::multiply:
      return fill(result, [&](auto i) { return a[i] * b[i]; });
    case Operation::divide:
      return fill(result, [&](auto i) { return a[i] / b[i]; });
    case Operation::sqrt:
      return fill(result, [&](auto i) { return sqrt(a[i]); });
    case Operation::negate:
      return fill(result, [&](auto i) { return -a[i]; });
    case Operation::abs:
      return fill(result, [&](auto i) { return std::signbit(a[i].high) ? -a[i] : a[i]; });
    case Operation::floor:
      return fill(result, [&](auto i) { return floor(a[i]); });
    case Operation::rint:
      return fill(result, [&](auto i) { return rint(a[i]); });
    case Operation::min:
      return fill(result, [&](auto i) { return sign(i) > 0 ? b[i] : a[i]; });
    case Operation::max:
      return fill(result, [&](auto i) { return sign(i) < 0 ? b[i] : a[i]; });
    case Operation::select:
      return fill(result, [&](auto i) { return a[i].high != 0 ? b[i] : c[i]; });
    case Operation::less:
      return decide(result, [&](auto i) { return sign(i) < 0; });
    case Operation::less_equal:
      return decide(result, [&](auto i) { return sign(i) <= 0; });
    case Operation::equal:
      return decide(result, [&](auto i) { return sign(i) == 0; });
    case Operation::both:
      return decide(result, [&](auto i) { return a[i].high * b[i].high != 0; });
    case Operation::either:
      return decide(result, [&](auto i) { return a[i].high + b[i].high != 0; });
    case Operation::invert:
      return decide(result, [&](auto i) { return a[i].high == 0; });
    default:
      result = a;  // a copy
  }
}

// The nodes that the wanted ones depend on.
std::vector<bool> needed_nodes(const Replay& replay) {
  std::vector<bool> needed(replay.nodes.size());
  for (const int node : replay.wanted) needed.at(node) = true;
  for (std::size_t node = needed.size(); node-- > 0;) {
    for (const int operand : std::get<1>(replay.nodes[node])) {
      if (needed[node] && operand >= 0) needed.at(operand) = true;
    }
  }
  return needed;
}

}  // namespace

void run(const Replay& replay, std::size_t begin, std::size_t end) {
  const auto needed = needed_nodes(replay);
  std::vector<Block> blocks(needed.size());
  for (std::size_t first = begin; first < end; first += block_rows) {
    for (std::size_t node = 0; node < blocks.size(); ++node) {
      const auto& [code, operands, number] = replay.nodes[node];
      const auto operation = static_cast<Operation>(code);
      const bool is_fixed = operation == Operation::setting || operation == Operation::constant;
      if (!needed[node] || (is_fixed && first != begin)) continue;

      Block& block = blocks[node];
      const auto operand = [&](int place) -> const Block& { return blocks[std::max(place, 0)]; };
      if (is_fixed) {
        block.fill(from_double(number));
      } else if (operation == Operation::moment) {
        const double* column = replay.moments.at(static_cast<std::size_t>(number));
        fill(block, [&](auto i) { return from_double(column[std::min(first + i, end - 1)]); });
      } else {
        apply(operation, operand(operands[0]), operand(operands[1]), operand(operands[2]), block);
      }
      if (replay.rounds.at(node) && operation >= Operation::constant &&
          operation <= Operation::sqrt) {
        for (auto& value : block) value = rounded(value, replay.bits, replay.max_exponent);
      }
    }
    for (std::size_t i = 0; i < replay.wanted.size(); ++i) {
      for (std::size_t row = first; row < std::min(first + block_rows, end); ++row) {
        const DoubleDouble& value = blocks[replay.wanted[i]][row - first];
        replay.values[i * replay.rows + row] = std::ldexp(value.high, value.exponent);
        replay.remainders[i * replay.rows + row] = std::ldexp(value.low, value.exponent);
      }
    }
  }
}

}  // namespace phasefit::precision

// A fit as a tape: a list of operations without branches, which can be replayed at any precision.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "phasefit/options.hpp"

namespace phasefit::precision {

// In the order of `Operation` in stability/_tape.py. A condition has the value 0 or 1.
enum class Operation {
  // These take no operands.
  moment,   // one of the three inputs, counted by the node's `number`
  setting,  // a number that describes the precision, and is never rounded
  // These are rounded.
  constant,
  copy,
  add,
  subtract,
  multiply,
  divide,
  sqrt,
  // These are exact.
  negate,
  abs,
  floor,
  rint,
  min,
  max,
  select,
  less,
  less_equal,
  equal,
  both,
  either,
  invert,
};

// The operation, the places of its operands on the tape or -1, and the number of a leaf.
using Node = std::tuple<int, std::array<int, 3>, double>;

struct Tape {
  std::vector<Node> nodes;
  std::vector<std::string> steps;                  // of the method, one for each node
  std::vector<std::pair<std::string, int>> names;  // of the nodes that a reader would know
  std::vector<int> parameters;                     // the nodes that hold the finished fit
};

enum class Formulas { phasefit, printed, literal };
enum class Family { ec, aph, erlangs };

// The tape copies the moments, fits them, copies the parameters and works out their "error".
// `extra_newton_steps` are those that the aph fit takes beyond the two of float32.
Tape record(Formulas formulas, Family family, Method method, Form form, int extra_newton_steps);

struct Replay {
  std::vector<Node> nodes;
  std::vector<bool> rounds;  // whether each node is rounded, if its operation can be
  int bits, max_exponent;
  std::vector<int> wanted;
  std::array<const double*, 3> moments;
  // A row of `rows` for each wanted node: the nearest double, and what the value has beyond that.
  double *values, *remainders;
  std::size_t rows;
};

void run(const Replay& replay, std::size_t begin, std::size_t end);

}  // namespace phasefit::precision

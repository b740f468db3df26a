// A number type that computes nothing, and writes what is done to it on a tape.
#pragma once

#include <algorithm>
#include <limits>

#include "phasefit/detail/fitting/rules.hpp"
#include "phasefit/detail/portability.hpp"
#include "precision/tape.hpp"

namespace phasefit::precision {

struct Recording {
  Tape tape;
  const char* step = "input";
};

inline thread_local Recording recording;

// The same operation on the same operands rounds the same way, so it is written down once.
PHASEFIT_NOINLINE inline int write(Operation operation, int a = -1, int b = -1, int c = -1,
                                   double number = 0) {
  auto& nodes = recording.tape.nodes;
  const Node node{static_cast<int>(operation), {a, b, c}, number};
  const auto place =
      static_cast<std::size_t>(std::find(nodes.begin(), nodes.end(), node) - nodes.begin());
  if (place == nodes.size()) {
    nodes.push_back(node);
    recording.tape.steps.emplace_back(recording.step);
  }
  return static_cast<int>(place);
}

struct Condition {
  int node;

  friend Condition operator&&(Condition a, Condition b) {
    return {write(Operation::both, a.node, b.node)};
  }
  friend Condition operator||(Condition a, Condition b) {
    return {write(Operation::either, a.node, b.node)};
  }
  friend Condition operator!(Condition a) { return {write(Operation::invert, a.node)}; }

  // Like a vector with lanes of both kinds, it takes no short cut.
  friend bool any(Condition) { return true; }
  friend bool all(Condition) { return false; }
};

// Every tape starts with these.
enum class Setting { epsilon, rtol, smallest, largest, infinity, not_a_number, max_phases };
constexpr std::array setting_names{"epsilon",  "rtol", "smallest",  "largest",
                                   "infinity", "nan",  "max_phases"};

struct Recorded {
  int node = 0;

  constexpr Recorded() = default;
  constexpr explicit Recorded(Setting setting) : node(static_cast<int>(setting)) {}
  explicit Recorded(Status status) : Recorded(static_cast<double>(status)) {}
  // A third is kept as a fraction, or the exact replay would have only 16 digits.
  Recorded(double number)
      : node(number == 1.0 / 3 ? (Recorded(1) / 3).node
                               : write(Operation::constant, -1, -1, -1, number)) {}

  template <class... Arguments>
  static Recorded of(Operation operation, Arguments... arguments) {
    Recorded result;
    result.node = write(operation, arguments...);
    return result;
  }

  friend Recorded operator+(Recorded a, Recorded b) { return of(Operation::add, a.node, b.node); }
  friend Recorded operator-(Recorded a, Recorded b) {
    return of(Operation::subtract, a.node, b.node);
  }
  friend Recorded operator*(Recorded a, Recorded b) {
    return of(Operation::multiply, a.node, b.node);
  }
  friend Recorded operator/(Recorded a, Recorded b) {
    return of(Operation::divide, a.node, b.node);
  }
  friend Recorded operator-(Recorded a) { return of(Operation::negate, a.node); }
  friend Recorded copy(Recorded a) { return of(Operation::copy, a.node); }
  friend Recorded sqrt(Recorded a) { return of(Operation::sqrt, a.node); }
  friend Recorded abs(Recorded a) { return of(Operation::abs, a.node); }
  friend Recorded floor(Recorded a) { return of(Operation::floor, a.node); }
  friend Recorded ceil(Recorded a) { return -floor(-a); }
  friend Recorded rint(Recorded a) { return of(Operation::rint, a.node); }
  friend Recorded min(Recorded a, Recorded b) { return of(Operation::min, a.node, b.node); }
  friend Recorded max(Recorded a, Recorded b) { return of(Operation::max, a.node, b.node); }
  friend Recorded select(Condition condition, Recorded a, Recorded b) {
    return of(Operation::select, condition.node, a.node, b.node);
  }

  friend Condition operator<(Recorded a, Recorded b) {
    return {write(Operation::less, a.node, b.node)};
  }
  friend Condition operator<=(Recorded a, Recorded b) {
    return {write(Operation::less_equal, a.node, b.node)};
  }
  friend Condition operator==(Recorded a, Recorded b) {
    return {write(Operation::equal, a.node, b.node)};
  }
  friend Condition operator>(Recorded a, Recorded b) { return b < a; }
  friend Condition operator>=(Recorded a, Recorded b) { return b <= a; }
};

template <class Value>
Value named(const char* name, Value value) {
  recording.tape.names.emplace_back(name, value.node);
  return value;
}

}  // namespace phasefit::precision

template <>
struct std::numeric_limits<phasefit::precision::Recorded> {
  using Recorded = phasefit::precision::Recorded;
  using Setting = phasefit::precision::Setting;

  static constexpr Recorded epsilon() { return Recorded(Setting::epsilon); }
  static constexpr Recorded min() { return Recorded(Setting::smallest); }
  static constexpr Recorded max() { return Recorded(Setting::largest); }
  static constexpr Recorded infinity() { return Recorded(Setting::infinity); }
  static constexpr Recorded quiet_NaN() { return Recorded(Setting::not_a_number); }
};

// The general Rules compare numbers, which a recording cannot do.
template <>
struct phasefit::detail::Rules<phasefit::precision::Recorded> {
  Method method;
  Form form;
  precision::Recorded tolerance =
      roundings_of_slack * precision::Recorded(precision::Setting::rtol);
  precision::Recorded max_phases{precision::Setting::max_phases};
};

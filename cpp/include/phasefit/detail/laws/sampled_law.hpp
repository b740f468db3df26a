// What Sampler needs of each kind of distribution: its fields, its default, its text and its draw.
#pragma once

#include <cstddef>
#include <ios>
#include <limits>
#include <tuple>
#include <utility>
#include <vector>

#include "phasefit/coxian.hpp"
#include "phasefit/detail/laws/coxian_table.hpp"
#include "phasefit/detail/laws/samplers.hpp"

namespace phasefit::detail {

template <template <class> class Family, class T>
Family<T> plain_law(const Family<T>&);

// The public struct that Law is, or that a program has derived it from.
template <class Law>
using PlainLaw = decltype(detail::plain_law(std::declval<Law>()));

template <class Law>
struct LawTraits;

template <class T>
struct LawTraits<EC<T>> {
  using Real = T;
  static EC<T> unit_exponential() noexcept { return {1, 1, 1, 1, 1, 0}; }
  template <class Law>
  static auto fields(Law& law) noexcept {
    return std::tie(law.n, law.p, law.lambda_y, law.lambda_x1, law.lambda_x2, law.p_x);
  }
};

template <class T>
struct LawTraits<MinimalAPH<T>> {
  using Real = T;
  static MinimalAPH<T> unit_exponential() noexcept { return {1, 1, 1, 1, true}; }
  template <class Law>
  static auto fields(Law& law) noexcept {
    return std::tie(law.n, law.p, law.erlang_rate, law.exponential_rate, law.erlang_first);
  }
};

template <class T>
struct LawTraits<ErlangMixture<T>> {
  using Real = T;
  static ErlangMixture<T> unit_exponential() noexcept { return {1, 0, 1, 1}; }
  template <class Law>
  static auto fields(Law& law) noexcept {
    return std::tie(law.order, law.p, law.fast_rate, law.slow_rate);
  }
};

template <class T>
struct LawTraits<Coxian<T>> {
  using Real = T;
  static Coxian<T> unit_exponential() { return {std::vector<T>(1, 1)}; }
  template <class Law>
  static auto fields(Law& law) noexcept {
    return std::tie(law.rates, law.continue_probabilities, law.mass_at_zero);
  }
};

// Takes any parameters. It converts to false if they are invalid, and then draws NaN.
template <class Law>
class CheckedSampler {
 public:
  explicit CheckedSampler(const Law& law) noexcept
      : is_valid_(detail::is_valid(law)),
        draw_(detail::sampler_of(is_valid_ ? law : LawTraits<Law>::unit_exponential())) {}

  explicit operator bool() const noexcept { return is_valid_; }

  template <class Bits>
  double operator()(Bits& bits) const {
    return is_valid_ ? draw_(bits) : not_a_number<double>;
  }

 private:
  bool is_valid_;
  decltype(detail::sampler_of(std::declval<Law>())) draw_;
};

template <class T>
class CheckedSampler<Coxian<T>> {
 public:
  explicit CheckedSampler(const Coxian<T>& law) {
    const auto& [rates, onward, zero] = law;
    const std::size_t n = rates.size();
    if (onward.size() + 1 != n || !is_valid_coxian(rates.data(), onward.data(), n, zero)) return;
    table_.resize(n);
    tabulate_coxian(rates.data(), onward.data(), n, zero, table_.data());
  }

  explicit operator bool() const noexcept { return !table_.empty(); }

  template <class Bits>
  double operator()(Bits& bits) const {
    return *this ? CoxianVariate(table_.data(), table_.size())(bits) : not_a_number<double>;
  }

 private:
  std::vector<CoxianPhase> table_;
};

// As text, a distribution is its fields in order, with spaces between them.
template <class Stream, class Law>
void write_law(Stream& out, const Law& law) {
  const auto write = [&out](auto n, auto... rest) {
    out << n;
    ((out << out.widen(' ') << rest), ...);
  };
  std::apply(write, LawTraits<PlainLaw<Law>>::fields(law));
}

template <class Stream, class Law>
void read_law(Stream& in, Law& law) {
  std::apply([&in](auto&... fields) { (in >> ... >> fields); },
             LawTraits<PlainLaw<Law>>::fields(law));
}

// The fields of a Coxian follow its order.
template <class Stream, class T>
void write_law(Stream& out, const Coxian<T>& law) {
  out << law.rates.size();
  for (const T rate : law.rates) out << out.widen(' ') << rate;
  for (const T onward : law.continue_probabilities) out << out.widen(' ') << onward;
  out << out.widen(' ') << law.mass_at_zero;
}

// The vectors grow as the numbers arrive, so a wrong order cannot exhaust the memory.
template <class Stream, class T>
void read_law(Stream& in, Coxian<T>& law) {
  std::size_t n = 0;
  in >> n;
  for (std::size_t i = 0; i < n && in; ++i) in >> law.rates.emplace_back();
  for (std::size_t i = 1; i < n && in; ++i) in >> law.continue_probabilities.emplace_back();
  in >> law.mass_at_zero;
}

// Calls use() with the stream in a format that keeps every digit, then restores the format.
template <class Char, class Traits, class Use>
void with_exact_format(std::basic_ios<Char, Traits>& stream, const Use& use) {
  const auto flags = stream.flags(std::ios_base::dec | std::ios_base::skipws);
  const auto precision = stream.precision(std::numeric_limits<long double>::max_digits10);
  const auto fill = stream.fill(stream.widen(' '));
  use();
  stream.flags(flags);
  stream.precision(precision);
  stream.fill(fill);
}

}  // namespace phasefit::detail

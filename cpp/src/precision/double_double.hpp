// Numbers of about 104 bits with an unbounded exponent, and their rounding to a narrower type.
//
// A long double is a plain double on some platforms, so it cannot judge float64 results. These rest
// on the error-free sum of Knuth and product of Dekker, which need only IEEE arithmetic.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

namespace phasefit::precision {

// (high + low) 2^exponent, where 1 <= |high| < 2 unless it is zero, infinite or NaN. After an
// operation on two doubles, `high` is the correctly rounded result and `low` has the sign of the
// rest.
struct DoubleDouble {
  double high = 0, low = 0;
  int exponent = 0;

  bool is_special() const { return !(std::abs(high) >= 1 && std::abs(high) < 2); }
};

// A difference this small is only the rounding of its terms, and counts as zero. An exact replay
// then finds that 3 (1/3) equals 1.
constexpr double noise = 0x1p-90;

inline double power_of_two(int exponent) {
  const auto bits = static_cast<std::uint64_t>(exponent + 1023) << 52;
  double power;
  std::memcpy(&power, &bits, sizeof power);
  return power;
}

inline DoubleDouble from_double(double value) {
  if (value == 0 || !std::isfinite(value)) return {value};
  int exponent;
  const double fraction = std::frexp(value, &exponent);
  return {2 * fraction, 0, exponent - 1};
}

// `high` must be a normal number.
inline DoubleDouble normalized(double high, double low, int exponent) {
  std::uint64_t bits;
  std::memcpy(&bits, &high, sizeof bits);
  const int shift = static_cast<int>(bits >> 52 & 0x7ff) - 1023;
  const double scale = power_of_two(-shift);
  return {high * scale, low * scale, exponent + shift};
}

inline std::pair<double, double> exact_sum(double a, double b) {
  const double sum = a + b, from_b = sum - a;
  return {sum, (a - (sum - from_b)) + (b - from_b)};
}

inline std::pair<double, double> exact_product(double a, double b) {
  const auto halves = [](double x) {
    const double spread = (0x1p27 + 1) * x, upper = spread - (spread - x);
    return std::pair{upper, x - upper};
  };
  const auto [a1, a2] = halves(a);
  const auto [b1, b2] = halves(b);
  const double product = a * b;
  return {product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2};
}

// For a `correction` far smaller than `value`.
inline DoubleDouble corrected(double value, double correction, int exponent) {
  const double high = value + correction;
  return normalized(high, correction - (high - value), exponent);
}

inline DoubleDouble operator-(DoubleDouble x) { return {-x.high, -x.low, x.exponent}; }

inline DoubleDouble operator+(DoubleDouble x, DoubleDouble y) {
  if (x.is_special() || y.is_special()) {
    if (x.high == 0 && y.high != 0) return y;
    return y.high == 0 && x.high != 0 ? x : DoubleDouble{x.high + y.high};
  }
  // A term that is far too small to count still gives `low` its sign.
  const int exponent = std::max(x.exponent, y.exponent);
  const double x_scale = power_of_two(std::max(x.exponent - exponent, -400));
  const double y_scale = power_of_two(std::max(y.exponent - exponent, -400));
  const auto [sum, error] = exact_sum(x.high * x_scale, y.high * y_scale);
  const auto [high, low] = exact_sum(sum, error + (x.low * x_scale + y.low * y_scale));
  return std::abs(high) < noise ? DoubleDouble{} : normalized(high, low, exponent);
}

inline DoubleDouble operator*(DoubleDouble x, DoubleDouble y) {
  if (x.is_special() || y.is_special()) return {x.high * y.high};
  const auto [product, error] = exact_product(x.high, y.high);
  return corrected(product, error + (x.high * y.low + x.low * y.high), x.exponent + y.exponent);
}

inline DoubleDouble operator/(DoubleDouble x, DoubleDouble y) {
  const double quotient = x.high / y.high;
  if (x.is_special() || y.is_special()) return {quotient};
  const auto [product, error] = exact_product(quotient, y.high);
  const double remainder = (x.high - product) - error + (x.low - quotient * y.low);
  return corrected(quotient, remainder / y.high, x.exponent - y.exponent);
}

inline DoubleDouble sqrt(DoubleDouble x) {
  if (x.is_special() || x.high < 0) return {std::sqrt(x.high)};
  const int odd = x.exponent & 1, exponent = (x.exponent - odd) / 2;
  const double high = x.high * (1 + odd), root = std::sqrt(high);
  const auto [square, error] = exact_product(root, root);
  const double correction = ((high - square) - error + x.low * (1 + odd)) / (2 * root);
  // The root of a double is correctly rounded, and adding a rounded correction could undo that.
  return x.low == 0 ? normalized(root, correction, exponent)
                    : corrected(root, correction, exponent);
}

// A number with the sign of x - y: zero if they are equal, and NaN if either is.
inline double difference_sign(DoubleDouble x, DoubleDouble y) {
  if (x.is_special() || y.is_special()) return x.high == y.high ? 0 : x.high - y.high;
  if (std::abs(x.exponent - y.exponent) > 1) return x.exponent > y.exponent ? x.high : -y.high;
  return (x + -y).high;
}

// A whole number near x, by `round`, which is floor or rint. From 2^52 on, x counts as whole.
template <class Round>
DoubleDouble whole(DoubleDouble x, const Round& round) {
  if (x.is_special() || x.exponent >= 52) return x;
  return from_double(round(x.high * power_of_two(std::max(x.exponent, -400))));
}

inline DoubleDouble rint(DoubleDouble x) {
  return whole(x, [](double value) { return std::rint(value); });
}

inline DoubleDouble floor(DoubleDouble x) {
  const auto result = whole(x, [](double value) { return std::floor(value); });
  return difference_sign(x, result) < 0 ? result + DoubleDouble{-1} : result;
}

// To the nearest number of an IEEE type with these `bits`, ties to even, with gradual underflow.
inline DoubleDouble rounded(DoubleDouble x, int bits, int max_exponent) {
  if (x.is_special()) return x;
  const int kept = bits - std::max(1 - max_exponent - x.exponent, 0);
  const double scaled = x.high * power_of_two(std::max(kept - 1, -2));
  double nearest = std::rint(scaled);
  // A tie in `high` alone is no tie.
  if (std::abs(scaled - nearest) == 0.5 && x.low != 0) nearest = scaled + std::copysign(0.5, x.low);
  if (nearest == 0) return {std::copysign(0.0, x.high)};
  const auto result = normalized(nearest, 0, x.exponent - (kept - 1));
  return result.exponent > max_exponent
             ? DoubleDouble{x.high * std::numeric_limits<double>::infinity()}
             : result;
}

}  // namespace phasefit::precision

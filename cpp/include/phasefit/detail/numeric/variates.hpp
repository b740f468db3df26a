// Uniform, exponential, normal and gamma variates. `bits` is anything whose call gives 64 random
// bits. No pattern of bits gives a variate that is infinite, or zero where it should be positive.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "phasefit/detail/portability.hpp"

namespace phasefit::detail {

// xoshiro256++ (Blackman and Vigna 2021).
class RandomBits {
 public:
  using Key = std::array<std::uint64_t, 4>;

  // One of 2^64 unrelated streams of a key, so that work can be split the same way on any machine.
  RandomBits(const Key& key, std::uint64_t stream) noexcept {
    std::uint64_t carried = scramble(stream);
    for (int round = 0; round < 2; ++round) {
      for (std::size_t i = 0; i < 4; ++i) state_[i] = carried = scramble(carried + key[i]);
    }
  }

  // Goes on from the state() of another.
  static RandomBits resume(const Key& state) noexcept { return RandomBits(state); }
  const Key& state() const noexcept { return state_; }

  std::uint64_t operator()() noexcept {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = rotate(a + d, 23) + a, shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotate(d, 45);
    return result;
  }

 private:
  explicit RandomBits(const Key& state) noexcept : state_(state) {}

  static std::uint64_t rotate(std::uint64_t x, int by) noexcept { return x << by | x >> (64 - by); }

  // The output function of SplitMix64.
  static std::uint64_t scramble(std::uint64_t x) noexcept {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
  }

  Key state_;
};

// Strictly between 0 and 1, from the top 52 bits.
inline double uniform_from(std::uint64_t word) noexcept {
  return static_cast<double>(static_cast<std::int64_t>(word >> 11 | 1)) * 0x1p-53;
}

// A falling density under layers of equal area (Marsaglia and Tsang 2000). Layer i spans
// [0, edges[i]] between heights[i] and heights[i + 1]. Layer 0 also stands for the tail,
// whose start is solved for so that the top layer ends at height 1.
struct Ziggurat {
  static constexpr std::size_t layers = 1024;
  std::array<double, layers + 1> edges{}, heights{};

  template <class Density, class Inverse>
  Ziggurat(double tail_start, double tail_area, Density density, Inverse inverse) noexcept {
    const double area = tail_start * density(tail_start) + tail_area;
    edges[0] = area / density(tail_start);
    for (std::size_t i = 1; i < layers; ++i) {
      edges[i] = i == 1 ? tail_start : inverse(heights[i - 1] + area / edges[i - 1]);
      heights[i] = density(edges[i]);
    }
    heights[layers] = 1;
  }

  // Whether a random height in `layer` lies under `density`.
  bool is_under(std::size_t layer, std::uint64_t word, double density) const noexcept {
    return heights[layer] + uniform_from(word) * (heights[layer + 1] - heights[layer]) < density;
  }
};

// Mean 1.
class ExponentialVariate {
 public:
  template <class Bits>
  PHASEFIT_ALWAYS_INLINE double operator()(Bits& bits) const {
    for (double offset = 0;;) {
      const std::uint64_t word = bits();
      const std::size_t layer = word % Ziggurat::layers;
      const double x = uniform_from(word) * table_->edges[layer];
      if (x < table_->edges[layer + 1]) return offset + x;
      if (layer == 0) {
        offset += tail_start;  // the tail has no memory
      } else if (table_->is_under(layer, bits(), density(x))) {
        return offset + x;
      }
    }
  }

 private:
  static constexpr double tail_start = 9.25616454426554369;

  static double density(double x) noexcept { return std::exp(-x); }

  static const Ziggurat* table() noexcept {
    static const Ziggurat shared(tail_start, density(tail_start), density,
                                 [](double height) { return -std::log(height); });
    return &shared;
  }

  const Ziggurat* table_ = table();
};

// Mean 0 and variance 1.
class NormalVariate {
 public:
  template <class Bits>
  PHASEFIT_ALWAYS_INLINE double operator()(Bits& bits) const {
    static constexpr double signs[] = {1, -1};
    for (;;) {
      const std::uint64_t word = bits();
      const std::size_t layer = word % Ziggurat::layers;
      const double x = uniform_from(word) * table_->edges[layer], sign = signs[word >> 10 & 1];
      if (x < table_->edges[layer + 1]) return sign * x;
      while (layer == 0) {
        const double excess = -std::log(uniform_from(bits())) / tail_start;
        if (uniform_from(bits()) < density(excess)) return sign * (tail_start + excess);
      }
      if (table_->is_under(layer, bits(), density(x))) return sign * x;
    }
  }

 private:
  static constexpr double tail_start = 4.03884984610950452;

  static double density(double x) noexcept { return std::exp(-x * x / 2); }

  static const Ziggurat* table() noexcept {
    static const Ziggurat shared(
        tail_start, 1.25331413731550025 * std::erfc(tail_start / std::sqrt(2.0)), density,
        [](double height) { return std::sqrt(-2 * std::log(height)); });
    return &shared;
  }

  const Ziggurat* table_ = table();
};

// Scale 1 and a shape of at least 1, at a cost that does not grow with the shape: a cubed normal,
// thinned (Marsaglia and Tsang 2000).
class GammaVariate {
 public:
  explicit GammaVariate(double shape) noexcept : d_(shape - 1. / 3), c_(1 / std::sqrt(9 * d_)) {}

  template <class Bits>
  PHASEFIT_ALWAYS_INLINE double operator()(Bits& bits) const {
    for (;;) {
      const double w = c_ * normal_(bits), root = 1 + w, u = uniform_from(bits());
      // The chance to accept is exp(3 d (log(1 + w) - w + w^2/2 - w^3/3)), which is at least
      // 1 - 3/4 d w^4 / min(1, 1 + w). Unlike the paper's squeeze, this one tightens with the
      // shape.
      const double at_most_one = 1 + (w - std::abs(w)) / 2;  // the minimum, without a branch
      if (0.75 * d_ * (w * w) * (w * w) < u * at_most_one ||
          (root > 0 && std::log1p(-u) < 3 * d_ * (std::log1p(w) - w * (1 - w * (0.5 - w / 3))))) {
        return d_ * root * (root * root);
      }
    }
  }

 private:
  double d_, c_;
  NormalVariate normal_;
};

}  // namespace phasefit::detail

// Inputs and outputs for the batch kernels.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <new>
#include <random>
#include <vector>

#include "fit_batch.hpp"

namespace check {

// Ordinary points mixed with borders, the gamma line and values that have no fit.
template <class T>
struct Triples {
  std::vector<T> mu1, mu2, mu3, m2, m3;

  explicit Triples(std::size_t rows) {
    std::mt19937_64 engine(1);
    const auto spread = [&](double low, double high) {
      return low * std::pow(high / low, std::uniform_real_distribution<>()(engine));
    };
    using Limits = std::numeric_limits<T>;
    const T awkward[] = {Limits::quiet_NaN(),  Limits::infinity(), 0, -1,
                         Limits::denorm_min(), Limits::max()};
    for (std::size_t row = 0; row < rows; ++row) {
      const double mean = spread(1e-3, 1e3);
      const double second = 1 + (row % 3 == 1 ? 1 / std::floor(spread(1, 50)) : spread(1e-3, 1e3));
      const double third = row % 5 == 1 ? 2 * second - 1 : second * (1 + spread(1e-3, 1e3));
      mu1.push_back(T(mean));
      mu2.push_back(T(second * mean * mean));
      mu3.push_back(T(second * third * mean * mean * mean));
      m2.push_back(T(second));
      m3.push_back(T(third));
      for (auto* column : {&mu1, &mu2, &mu3, &m2, &m3}) {
        if (row % 7 == 6 && engine() % 2) column->back() = awkward[engine() % 6];
      }
    }
  }

  std::size_t size() const { return mu1.size(); }
  phasefit::runtime::Triples<T> columns() const { return {mu1.data(), mu2.data(), mu3.data()}; }
};

template <class T>
struct OnCacheLine {
  using value_type = T;
  static constexpr std::align_val_t line{64};

  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new(count * sizeof(T), line));
  }
  void deallocate(T* memory, std::size_t) { ::operator delete(memory, line); }
  bool operator==(const OnCacheLine&) const { return true; }
  bool operator!=(const OnCacheLine&) const { return false; }
};

template <class T>
struct Outputs {
  std::vector<std::int32_t, OnCacheLine<std::int32_t>> n;
  std::array<std::vector<T, OnCacheLine<T>>, 5> reals;
  std::vector<std::uint8_t> flags, status;

  explicit Outputs(std::size_t rows) : n(rows), flags(rows), status(rows) {
    for (auto& column : reals) column.resize(rows);
  }

  phasefit::runtime::ECColumns<T> ec() {
    return {n.data(),        reals[0].data(), reals[1].data(), reals[2].data(),
            reals[3].data(), reals[4].data(), status.data()};
  }

  phasefit::runtime::APHColumns<T> aph() {
    return {n.data(),        reals[0].data(), reals[1].data(),
            reals[2].data(), flags.data(),    status.data()};
  }
};

}  // namespace check

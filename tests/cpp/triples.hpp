// Inputs and outputs for the batch kernels.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <vector>

#include "jobs/fit_batch.hpp"

namespace check {

// Ordinary points mixed with borders, the gamma line and values that have no fit. Those are rare in
// every other run of 512 rows. The first run decides which path a kernel takes.
template <class T>
struct Triples {
  std::vector<T> mu1, mu2, mu3, m2, m3;

  explicit Triples(std::size_t rows, bool starts_mixed = false) {
    std::mt19937_64 engine(1);
    const auto spread = [&](double low, double high) {
      return low * std::pow(high / low, std::uniform_real_distribution<>()(engine));
    };
    using Limits = std::numeric_limits<T>;
    const T awkward[] = {Limits::quiet_NaN(),  Limits::infinity(), 0, -1,
                         Limits::denorm_min(), Limits::max()};
    for (std::size_t row = 0; row < rows; ++row) {
      const bool mixed = (row / 512 % 2 == 0) == starts_mixed || row % 199 == 0;
      const double mean = spread(1e-3, 1e3);
      const double second = 1 + (mixed && row % 3 == 1 ? 1 / std::floor(spread(1, 50))
                                                       : spread(mixed ? 1e-3 : 0.05, 1e3));
      const double third =
          mixed && row % 5 == 1 ? 2 * second - 1 : second * (1 + spread(mixed ? 1e-3 : 0.05, 1e3));
      mu1.push_back(T(mean));
      mu2.push_back(T(second * mean * mean));
      mu3.push_back(T(second * third * mean * mean * mean));
      m2.push_back(T(second));
      m3.push_back(T(third));
      for (auto* column : {&mu1, &mu2, &mu3, &m2, &m3}) {
        if (mixed && row % 7 == 6 && engine() % 2) column->back() = awkward[engine() % 6];
      }
    }
  }

  std::size_t size() const { return mu1.size(); }
  phasefit::runtime::Triples<T> columns() const { return {mu1.data(), mu2.data(), mu3.data()}; }
};

// Room for the fits of a family. Each column has room for doubles, whatever it holds.
template <class Family, class T>
struct Outputs {
  std::array<std::vector<double>, phasefit::detail::field_count<Family>> fields;
  std::vector<std::uint8_t> status;
  phasefit::runtime::FitColumns<Family, T> columns;

  explicit Outputs(std::size_t rows) : status(rows) {
    for (std::size_t i = 0; i < fields.size(); ++i) {
      fields[i].resize(rows);
      columns.fields[i] = fields[i].data();
    }
    columns.status = status.data();
  }
};

}  // namespace check

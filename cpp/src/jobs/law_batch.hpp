// Laws over arrays, on the calling thread: a kernel first, then scalar code for what that leaves.
// Values have the bits of the scalar headers, and are NaN in rows that hold no valid law.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <variant>

#include "jobs/law_jobs.hpp"
#include "phasefit/detail/numeric/variates.hpp"

namespace phasefit::runtime {

using AnyModel = std::variant<detail::Stages<double>, detail::TwoErlangs<double>>;

void evaluate_points(const AnyModel& law, detail::Function function, const double* points,
                     std::size_t count, double* values);

double summarize_law(const AnyModel& law, const detail::Statistic& statistic) noexcept;

// `evaluate_rows` sorts this many at a time, whose columns fit in the second-level cache.
constexpr std::size_t rows_per_tile = 4096;

void evaluate_rows(const LawColumns& laws, detail::Function function, AnyColumn points,
                   std::size_t count, double* values);

void transform_rows(const LawColumns& laws, AnyColumn points, std::size_t count,
                    double* values) noexcept;

void summarize_rows(const LawColumns& laws, const detail::Statistic& statistic, std::size_t count,
                    double* values);

void first_moments_of_rows(const LawColumns& laws, std::size_t count,
                           const std::array<double*, 3>& moments);

// Both generators are used in the order of the rows, so more rows begin with the same variates.
class RowSampler {
 public:
  RowSampler(const detail::RandomBits::Key& key, std::uint64_t stream) noexcept
      : bits_(key, stream), spare_bits_(key, ~stream) {}

  static constexpr std::size_t most_rows = 512;  // of one call

  void fill(const LawColumns& laws, std::size_t count, double* variates);

 private:
  detail::RandomBits bits_, spare_bits_;
};

}  // namespace phasefit::runtime

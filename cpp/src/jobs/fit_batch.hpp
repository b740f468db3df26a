// Fits columns of moment triples.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "jobs/chunks.hpp"
#include "phasefit/detail/fitting/families.hpp"
#include "phasefit/detail/portability.hpp"
#include "phasefit/options.hpp"
#include "runtime/instruction_set.hpp"

namespace phasefit::runtime {

template <class T>
struct Triples {
  const T* mean;
  const T* second;
  const T* third;
};

// How a field is stored in a column: a flag as a byte.
template <class Family, class T, std::size_t i>
using Stored = std::conditional_t<std::is_same_v<detail::Field<Family, T, i>, bool>, std::uint8_t,
                                  detail::Field<Family, T, i>>;

// A column for each field of the family's law, in order, and one of statuses.
template <class Family, class T>
struct FitColumns {
  void* fields[detail::field_count<Family>];
  std::uint8_t* status;

  template <std::size_t i>
  PHASEFIT_ALWAYS_INLINE Stored<Family, T, i>* field() const noexcept {
    return static_cast<Stored<Family, T, i>*>(fields[i]);
  }

  FitColumns from(std::size_t row) const noexcept {
    return detail::with_field_indices<Family>(
        [&](auto... i) { return FitColumns{{field<i>() + row...}, status + row}; });
  }
};

template <class Family, class T>
struct FitJob {
  Family family;
  Triples<T> in;
  FitColumns<Family, T> out;
  detail::Rules<T> rules;

  template <InstructionSet>
  std::size_t run(std::size_t begin, std::size_t end) const noexcept;
};

// Whether an output column shares memory with any other column.
template <class Family, class T>
bool columns_overlap(const Triples<T>& in, const FitColumns<Family, T>& out,
                     std::size_t rows) noexcept {
  const auto extent = [rows](const auto* column) {
    const auto begin = reinterpret_cast<std::uintptr_t>(column);
    return std::array{begin, begin + rows * sizeof *column};
  };
  const auto extents = detail::with_field_indices<Family>([&](auto... i) {
    return std::array{extent(in.mean), extent(in.second), extent(in.third),
                      extent(out.template field<i>())..., extent(out.status)};
  });
  for (std::size_t a = 3; a < extents.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      if (extents[a][0] < extents[b][1] && extents[b][0] < extents[a][1]) return true;
    }
  }
  return false;
}

// Gives every row the bits of a single fit, unless `columns_overlap`. Returns the first row without
// a distribution, or `rows` if there is none.
template <class Family, class T>
std::size_t fit_batch(const Family& family, const Triples<T>& in, const FitColumns<Family, T>& out,
                      std::size_t rows, const Options& options, int threads);

// The same for columns in chunks of T, which need not end at the same rows. A null counts as NaN.
template <class Family, class T>
std::size_t fit_chunks(const Family& family, const std::array<const Chunks*, 3>& in,
                       const FitColumns<Family, T>& out, std::size_t rows, const Options& options,
                       int threads);

}  // namespace phasefit::runtime

// Calls the macro Use(family, type) for everything that a batch can be.
#define PHASEFIT_IN_BOTH_TYPES(Use, Family) Use(detail::Family, float) Use(detail::Family, double)
#define PHASEFIT_FOR_EACH_FIT(Use)       \
  PHASEFIT_IN_BOTH_TYPES(Use, ECFamily)  \
  PHASEFIT_IN_BOTH_TYPES(Use, APHFamily) \
  PHASEFIT_IN_BOTH_TYPES(Use, ErlangsFamily)

// Fits columns of moment triples.
#pragma once

#include <cstddef>
#include <cstdint>

#include "instruction_set.hpp"
#include "phasefit/detail/fitting/rules.hpp"
#include "phasefit/options.hpp"

namespace phasefit::runtime {

template <class T>
struct Triples {
  const T* mean;
  const T* second;
  const T* third;
};

template <class T>
struct ECColumns {
  std::int32_t* n;
  T* p;
  T* lambda_y;
  T* lambda_x1;
  T* lambda_x2;
  T* p_x;
  std::uint8_t* status;
};

template <class T>
struct APHColumns {
  std::int32_t* n;
  T* p;
  T* erlang_rate;
  T* exponential_rate;
  std::uint8_t* erlang_first;
  std::uint8_t* status;
};

template <class T, template <class> class Columns>
struct FitJob {
  Triples<T> in;
  Columns<T> out;
  detail::Rules<T> rules;

  template <InstructionSet>
  void run(std::size_t begin, std::size_t end) const noexcept;
};

// Gives every row the bits that fit or fit_aph gives it. No two columns may overlap, unless both
// are inputs. Returns the first row without a distribution, or `rows` if there is none.
template <class T, template <class> class Columns>
std::size_t fit_batch(const Triples<T>& in, const Columns<T>& out, std::size_t rows,
                      const Options& options, int threads) noexcept;

}  // namespace phasefit::runtime

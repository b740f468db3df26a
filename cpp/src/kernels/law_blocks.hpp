// Reads the columns of a batch of laws as blocks of models.
#pragma once

#include <cstdint>
#include <type_traits>

#include "jobs/law_jobs.hpp"
#include "kernels/blocks.hpp"
#include "phasefit/detail/laws/parameters.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

using Doubles = Vector<double>;

inline Block<double> load_any(AnyColumn column, std::size_t row) noexcept {
  return with_entries(column, [row](const auto* entries) { return load<double>(entries, row); });
}

// A block whose items are made as they are read. An invalid row gets p = NaN, for which no ordinary
// path has an answer.
template <template <class> class Parameters, std::size_t... column>
class Models {
 public:
  using Number = double;

  Models(const LawColumns& laws, std::size_t row) noexcept
      : columns_{load_any(laws.parameters[column], row)...} {}

  Parameters<Doubles> parameters(std::size_t i) const noexcept { return {columns_[column][i]...}; }

  auto operator[](std::size_t i) const noexcept {
    auto model = parameters(i).model();
    model.p = detail::only_if(parameters(i).is_valid(), model.p);
    return model;
  }

 private:
  Block<double> columns_[sizeof...(column)];
};

// Calls work(row, models) on each block.
template <class Work>
std::size_t for_each_block_of(const LawColumns& laws, std::size_t begin, std::size_t end,
                              const Work& work) noexcept {
  using namespace detail;
  return for_each_block<double>(begin, end, [&](std::size_t row) {
    switch (laws.kind) {
      case LawKind::ec:
        return work(row, Models<EcParameters, 0, 1, 2, 3, 4, 5>(laws, row));
      case LawKind::minimal_aph:
        return work(row, Models<AphParameters, 0, 1, 2, 3, 4>(laws, row));
      case LawKind::erlang_mixture:
        return work(row, Models<MixtureParameters, 0, 1, 2, 3>(laws, row));
    }
  });
}

template <class Stored>
constexpr AnyColumn::Type column_type =
    std::is_same_v<Stored, float>          ? AnyColumn::Type::float32
    : std::is_same_v<Stored, std::int32_t> ? AnyColumn::Type::int32
    : std::is_same_v<Stored, std::uint8_t> ? AnyColumn::Type::boolean
                                           : AnyColumn::Type::float64;

// Laws in columns of known types, which can be fetched a vector at a time.
template <template <class> class Parameters, class... Stored>
struct TypedLaws {
  static bool are(const LawColumns& laws) noexcept {
    const AnyColumn* column = laws.parameters;
    return laws.kind == LawKind{sizeof...(Stored)} &&
           ((column++->type == column_type<Stored>) && ...);
  }

  static Parameters<Doubles> at(const LawColumns& laws, std::size_t row) noexcept {
    const AnyColumn* column = laws.parameters;  // braces evaluate in order
    return {fetch<double>(static_cast<const Stored*>(column++->data), row)...};
  }
};

using Float32Ec = TypedLaws<detail::EcParameters, std::int32_t, float, float, float, float, float>;
using Float32Aph =
    TypedLaws<detail::AphParameters, std::int32_t, float, float, float, std::uint8_t>;

inline void store_values(double* column, std::size_t row, const Block<double>& values) noexcept {
  store(column, row, values, [](const Doubles& value) { return value; });
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime

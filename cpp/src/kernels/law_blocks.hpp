// Reads the columns of a batch of laws as blocks of models.
#pragma once

#include <cstdint>

#include "kernels/blocks.hpp"
#include "law_jobs.hpp"
#include "phasefit/detail/laws/parameters.hpp"

namespace phasefit::runtime {
inline namespace PHASEFIT_TARGET {

using Doubles = Vector<double>;

// Out of line, or every column of every kernel would hold all four conversions.
[[gnu::noinline]] inline Loaded<double> load_any(AnyColumn column, Rows rows) noexcept {
  switch (column.type) {
    case AnyColumn::Type::float32:
      return load<double>(static_cast<const float*>(column.data), rows);
    case AnyColumn::Type::int32:
      return load<double>(static_cast<const std::int32_t*>(column.data), rows);
    case AnyColumn::Type::boolean:
      return load<double>(static_cast<const std::uint8_t*>(column.data), rows);
    default:
      return load<double>(static_cast<const double*>(column.data), rows);
  }
}

// A block whose items are made as they are read. An invalid row gets p = NaN, for which no ordinary
// path has an answer.
template <template <class> class Parameters, std::size_t... column>
class Models {
 public:
  using Number = double;

  Models(const LawColumns& laws, Rows rows) noexcept
      : columns_{load_any(laws.parameters[column], rows)...} {}

  auto operator[](std::size_t i) const noexcept {
    const Parameters<Doubles> parameters{columns_[column][i]...};
    auto model = parameters.model();
    model.p = detail::only_if(parameters.is_valid(), model.p);
    return model;
  }

 private:
  Loaded<double> columns_[sizeof...(column)];
};

// Calls work(rows, models) on each block.
template <class Work>
void for_each_block_of(const LawColumns& laws, std::size_t begin, std::size_t end,
                       const Work& work) noexcept {
  using namespace detail;
  for_each_block<double>(begin, end, [&](Rows rows) {
    switch (laws.kind) {
      case LawKind::ec:
        return work(rows, Models<EcParameters, 0, 1, 2, 3, 4, 5>(laws, rows));
      case LawKind::minimal_aph:
        return work(rows, Models<AphParameters, 0, 1, 2, 3, 4>(laws, rows));
      case LawKind::erlang_mixture:
        return work(rows, Models<MixtureParameters, 0, 1, 2, 3>(laws, rows));
    }
  });
}

inline void store_values(double* column, Rows rows, const Block<double>& values) noexcept {
  store(column, rows, values, [](const Doubles& value) { return value; });
}

}  // namespace PHASEFIT_TARGET
}  // namespace phasefit::runtime

#include "shape/tiles.hpp"

#include "runtime/dispatch.hpp"

namespace phasefit::shape {

void multiply(const TileProduct& product) noexcept {
  if (runtime::run_blocks(product, 0, product.out.rows) > 0) return;
#if defined(PHASEFIT_X86_KERNELS)
  product.run<runtime::InstructionSet::avx2>(0, product.out.rows);  // AVX-512 is wider than a tile
#endif
}

}  // namespace phasefit::shape

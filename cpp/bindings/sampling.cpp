#include <pybind11/stl.h>

#include "general_laws/sampler.hpp"
#include "phasefit/detail/laws/samplers.hpp"

#include "columns.hpp"
#include "law_rows.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

using detail::RandomBits;

// Each chunk has a stream of its own, so the variates do not depend on the number of threads.
// Changing the size changes what a seed gives.
constexpr std::size_t variates_per_chunk = 1 << 15;

template <class Sampler>
Column<double> sample(const Sampler& sampler, const Dimensions& shape, const RandomBits::Key& key,
                      int threads) {
  return filled(shape, variates_per_chunk, threads, [&](double* out, auto begin, auto end) {
    sampler.fill(RandomBits(key, begin / variates_per_chunk), out + begin, end - begin);
  });
}

Column<double> sample_model(const Model& law, const Dimensions& shape, const RandomBits::Key& key,
                            int threads) {
  return std::visit(
      [&](const auto& model) { return sample(sampler_of(model), shape, key, threads); }, law.any);
}

Column<double> sample_chain(const detail::Chain& chain, const Dimensions& shape,
                            const RandomBits::Key& key, int threads) {
  return sample(detail::ChainSampler(chain), shape, key, threads);
}

Column<double> sample_rows(const Columns& parameters, const RandomBits::Key& key, int threads) {
  const LawRows rows(parameters);
  return filled(rows.shape(), variates_per_chunk, threads, [&](double* out, auto begin, auto end) {
    runtime::RowSampler sampler(key, begin / variates_per_chunk);
    rows.for_each_piece(begin, end, sampler.most_rows, [&](const auto& piece) {
      sampler.fill(piece.laws, piece.count, out + piece.first);
    });
  });
}

// The layout that NumPy documents as bitgen_t.
struct BitGenerator {
  void* state;
  std::uint64_t (*next_uint64)(void*);
  std::uint32_t (*next_uint32)(void*);
  double (*next_double)(void*);
  std::uint64_t (*next_raw)(void*);
};

// Seeded with the words that `draw_key` would take. The caller holds the generator's lock.
RandomBits bits_from(py::handle capsule) {
  auto* source = static_cast<BitGenerator*>(PyCapsule_GetPointer(capsule.ptr(), "BitGenerator"));
  if (source == nullptr) throw py::error_already_set();
  RandomBits::Key key;
  for (std::uint64_t& word : key) word = source->next_raw(source->state);
  return {key, 0};
}

double one_of_model(const Model& law, py::handle capsule) {
  RandomBits bits = bits_from(capsule);
  return std::visit([&](const auto& model) { return sampler_of(model)(bits); }, law.any);
}

double one_of_chain(const detail::Chain& chain, py::handle capsule) {
  double variate;
  detail::ChainSampler(chain).fill(bits_from(capsule), &variate, 1);
  return variate;
}

}  // namespace

void bind_sampling(py::module_ topic) {
  topic.def("sample_model", &sample_model);
  topic.def("sample_chain", &sample_chain);
  topic.def("sample_rows", &sample_rows);
  topic.def("one_of_model", &one_of_model);
  topic.def("one_of_chain", &one_of_chain);
}

}  // namespace phasefit::bindings

#include <pybind11/stl.h>

#include "general_laws/sampler.hpp"
#include "phasefit/detail/laws/stage_sampler.hpp"

#include "law_rows.hpp"
#include "parallel.hpp"
#include "topics.hpp"

namespace py = pybind11;

namespace phasefit::bindings {
namespace {

using detail::RandomBits;
using Shape = std::vector<py::ssize_t>;

// Each chunk has a stream of its own, so the variates do not depend on the number of threads.
// Changing the size changes what a seed gives.
constexpr std::size_t variates_per_chunk = 1 << 15;

// Calls fill(bits, variates, begin, end) on each chunk.
template <class Fill>
py::array_t<double> draw(const Shape& shape, const RandomBits::Key& key, int threads,
                         const Fill& fill) {
  py::array_t<double> variates(shape);
  double* out = variates.mutable_data();
  const auto count = static_cast<std::size_t>(variates.size());
  {
    py::gil_scoped_release released;
    runtime::parallel_for(count, variates_per_chunk, threads, [&](auto begin, auto end) {
      fill(RandomBits(key, begin / variates_per_chunk), out, begin, end);
    });
  }
  return variates;
}

template <class Law, class Sampler>
py::array_t<double> sample(const Law& law, const Shape& shape, const RandomBits::Key& key,
                           int threads) {
  const Sampler sampler(law);
  return draw(shape, key, threads, [&](RandomBits bits, double* out, auto begin, auto end) {
    sampler.fill(bits, out + begin, end - begin);
  });
}

py::array_t<double> sample_rows(const Columns& parameters, const RandomBits::Key& key,
                                int threads) {
  const LawRows rows(parameters);
  return draw(rows.shape(), key, threads, [&](RandomBits bits, double* out, auto begin, auto end) {
    rows.for_each(begin, end, [&](std::size_t row, const auto& law, double) {
      out[row] = law ? detail::StageSampler(*law)(bits) : no_law;
    });
  });
}

}  // namespace

void bind_sampling(py::module_ topic) {
  topic.def("sample_stages", &sample<detail::Stages, detail::StageSampler>);
  topic.def("sample_chain", &sample<detail::Chain, detail::ChainSampler>);
  topic.def("sample_rows", &sample_rows);
}

}  // namespace phasefit::bindings

// A variate of a law in each row, from standard variates that are drawn beforehand.
#include "kernels/law_blocks.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

// One round of GammaVariate, in two steps.
struct Proposal {
  Doubles value, log_chance;
};

// A shape of zero proposes zero, which is sure to be accepted.
Proposal propose(const Doubles& shape, const Doubles& normal) noexcept {
  const Doubles d = shape - 1. / 3, w = normal / sqrt(9.0 * d), root = 1.0 + w;
  const Doubles log_chance = 3.0 * d * (log1p_of(w) - w * (1.0 - w * (0.5 - w * (1. / 3))));
  return {select(shape > 0.0, only_if(root > 0.0, d * root * (root * root)), Doubles(0)),
          select(shape > 0.0, log_chance, Doubles(0))};
}

// NaN if it is rejected.
Doubles thinned(const Proposal& proposal, const Doubles& u) noexcept {
  return only_if(u < exp_of(proposal.log_chance), proposal.value);
}

Doubles gamma_shape(const Stages<Doubles>& law) noexcept { return law.erlang_order; }
Doubles gamma_shape(const TwoErlangs<Doubles>& law) noexcept { return law.order; }

Doubles variate(const Stages<Doubles>& law, const Doubles& u, const Doubles& gamma,
                const Doubles& first, const Doubles& second) noexcept {
  const auto stage = [&](const Doubles& p, const Doubles& standard, const Doubles& rate) {
    return select(u < p, standard, Doubles(0)) / rate;
  };
  // A rejection counts even where the Erlang is skipped, or it would favour skipping.
  return only_if(law.p >= 0.0 && gamma >= 0.0,
                 stage(law.p, first, law.first_rate) +
                     stage(law.p * law.p_second, second, law.second_rate) +
                     stage(law.p * law.p_erlang, gamma, law.erlang_rate));
}

Doubles variate(const TwoErlangs<Doubles>& law, const Doubles& u, const Doubles& gamma,
                const Doubles&, const Doubles&) noexcept {
  return only_if(law.p >= 0.0, gamma / select(u < law.p, law.slow_rate, law.fast_rate));
}

}  // namespace

template <InstructionSet>
std::size_t VariatesJob::run(std::size_t begin, std::size_t end) const noexcept {
  return for_each_block_of(laws, begin, end, [&](std::size_t row, const auto& models) {
    const auto drawn = [row](const double* column) { return load<double>(column, row); };
    const auto proposals =
        each([](auto law, auto z) { return propose(gamma_shape(law), z); }, models, drawn(normal));
    const auto gammas = each([](auto& proposal, auto u) { return thinned(proposal, u); }, proposals,
                             drawn(thinning));
    store_values(variates, row,
                 each([](const auto&... all) { return variate(all...); }, models, drawn(choice),
                      gammas, drawn(exponentials[0]), drawn(exponentials[1])));
  });
}

template std::size_t VariatesJob::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime

// A variate of a law in each row, from standard variates that are drawn beforehand.
#include "kernels/law_blocks.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

// One round of GammaVariate: NaN if it rejects. A shape of zero gives zero.
Doubles gamma_proposal(const Doubles& shape, const Doubles& normal, const Doubles& u) noexcept {
  const Doubles d = shape - 1. / 3, w = normal / sqrt(9.0 * d), root = 1.0 + w;
  const Doubles log_chance = 3.0 * d * (log1p_of(w) - w * (1.0 - w * (0.5 - w * (1. / 3))));
  const Doubles proposal = only_if(root > 0.0 && u < exp_of(log_chance), d * root * (root * root));
  return select(shape > 0.0, proposal, Doubles(0));
}

Doubles gamma_shape(const Stages<Doubles>& law) noexcept { return law.erlang_order; }
Doubles gamma_shape(const TwoErlangs<Doubles>& law) noexcept { return law.order; }

Block<double> combine(const VariatesJob& job, Rows rows, const Block<double, Stages<Doubles>>& laws,
                      const Block<double>& gammas) noexcept {
  const auto sum = [](const Stages<Doubles>& law, const Doubles& u, const Doubles& gamma,
                      const Doubles& first, const Doubles& second) {
    const auto stage = [&](const Doubles& p, const Doubles& variate, const Doubles& rate) {
      return select(u < p, variate, Doubles(0)) / rate;
    };
    // A rejection counts even where the Erlang is skipped, or it would favour skipping.
    return only_if(law.p >= 0.0 && gamma >= 0.0,
                   stage(law.p, first, law.first_rate) +
                       stage(law.p * law.p_second, second, law.second_rate) +
                       stage(law.p * law.p_erlang, gamma, law.erlang_rate));
  };
  return each(sum, laws, load<double>(job.choice, rows), gammas,
              load<double>(job.exponentials[0], rows), load<double>(job.exponentials[1], rows));
}

Block<double> combine(const VariatesJob& job, Rows rows,
                      const Block<double, TwoErlangs<Doubles>>& laws,
                      const Block<double>& gammas) noexcept {
  const auto scaled = [](const TwoErlangs<Doubles>& law, const Doubles& u, const Doubles& gamma) {
    return only_if(law.p >= 0.0, gamma / select(u < law.p, law.slow_rate, law.fast_rate));
  };
  return each(scaled, laws, load<double>(job.choice, rows), gammas);
}

}  // namespace

template <InstructionSet>
void VariatesJob::run(std::size_t begin, std::size_t end) const noexcept {
  const auto propose = [](const auto& law, const Doubles& z, const Doubles& u) {
    return gamma_proposal(gamma_shape(law), z, u);
  };
  for_each_block_of(laws, begin, end, [&](Rows rows, const auto& models) {
    const auto gammas =
        each(propose, models, load<double>(normal, rows), load<double>(thinning, rows));
    store_values(variates, rows, combine(*this, rows, models, gammas));
  });
}

template void VariatesJob::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime

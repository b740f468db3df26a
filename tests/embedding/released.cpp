// Written against the released headers. Each line is the sum of 1,000 variates for a fixed seed.
#include <cstdio>
#include <phasefit/phasefit.hpp>
#include <random>
#include <type_traits>

using namespace phasefit;

// A program's own names must not become ambiguous.
auto fit(const SampleMoments& moments) { return moments.weight; }
struct Named : EC<double> {};

template <class Law>
void print_sum(const Sampler<Law>& sampler) {
  std::mt19937_64 engine(1);
  double sum = 0;
  for (int i = 0; i < 1000; ++i) sum += sampler(engine);
  std::printf("%.17g\n", sum);
}

int main() {
  const auto pointer = &phasefit::fit<double>;
  const auto [law, status] = pointer(1, 1.3, 2.5, {});
  static_assert(std::is_same_v<decltype(fit_aph<float>(1.0, 3, 20.0).law), MinimalAPH<float>>);
  Sampler<EC<double>> sampler({5, 0.75, 2.5, 5, 0.5, 0.1});
  static_assert(std::is_trivially_copyable_v<decltype(sampler)>);
  static_assert(noexcept(sampler.param(sampler.param())) && noexcept(sampler.law()));
  print_sum(sampler);
  sampler.param({});
  print_sum(sampler);
  print_sum(Sampler(Named{law}));
  print_sum(Sampler(MinimalAPH<float>{4, 0.25, 2, 5, true}));
#if __has_include(<phasefit/erlang_mixture.hpp>)  // since 0.2
  for (const int order : {1, 2, 9}) print_sum(Sampler(ErlangMixture<double>{order, 0.25, 4, 1}));
#endif
  return status != Status::ok || fit(SampleMoments{}) != 0 || min_phases<float>(1.5, 2) != 2;
}

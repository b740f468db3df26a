// phasefit::fit, a stage at a time over blocks of vectors.
#include "fit_batch.hpp"
#include "kernels/blocks.hpp"
#include "phasefit/detail/ec_verdict.hpp"

namespace phasefit::runtime {

template <class T>
template <InstructionSet>
void FitJob<T, ECColumns>::run(std::size_t begin, std::size_t end) const noexcept {
  using namespace detail;
  using V = Vector<T>;
  for_each_block(begin, end, [in = in, out = out, rules = rules](Rows rows) {
    const auto means = load<T>(in.mean, rows);
    const auto seconds = load<T>(in.second, rows);
    const auto thirds = load<T>(in.third, rows);
    const auto shapes =
        each([&](V mean, V second, V third) { return read_shape(mean, second, third, rules); },
             means, seconds, thirds);
    const auto places = each([&](auto& shape) { return locate(shape, rules.tolerance); }, shapes);
    const auto plans =
        each([&](auto& shape, auto& place) { return plan_ec(shape, place, rules.method); }, shapes,
             places);
    const auto roots = each([](auto& plan) { return coxian_roots(plan); }, plans);
    const auto laws = each([](auto& plan, auto& root,
                              auto& shape) { return solve_ec(plan, root, shape.inverse_mean); },
                           plans, roots, shapes);
    const auto fits = each(
        [&](auto& law, auto& shape, auto& place, V mean, V second, V third) {
          return judge_ec(law, shape.fittable, place.whole, rules,
                          [&](V status) { return diagnose(mean, second, third, rules, status); });
        },
        laws, shapes, places, means, seconds, thirds);
    store(out.n, rows, fits, [](auto& fit) { return fit.law.n; });
    store(out.p, rows, fits, [](auto& fit) { return fit.law.p; });
    store(out.lambda_y, rows, fits, [](auto& fit) { return fit.law.lambda_y; });
    store(out.lambda_x1, rows, fits, [](auto& fit) { return fit.law.lambda_x1; });
    store(out.lambda_x2, rows, fits, [](auto& fit) { return fit.law.lambda_x2; });
    store(out.p_x, rows, fits, [](auto& fit) { return fit.law.p_x; });
    store(out.status, rows, fits, [](auto& fit) { return fit.status; });
  });
}

template void FitJob<float, ECColumns>::run<target>(std::size_t, std::size_t) const noexcept;
template void FitJob<double, ECColumns>::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime

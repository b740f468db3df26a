// phasefit::fit and fit_aph, a stage at a time over blocks of vectors.
#include "fit_batch.hpp"
#include "kernels/blocks.hpp"
#include "phasefit/detail/fitting/final_checks.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

template <class T>
using Shapes = Block<T, Shape<Vector<T>>>;

template <class T>
using Places = Block<T, Place<Vector<T>>>;

template <class T>
auto solve(const ECColumns<T>&, const Shapes<T>& shapes, const Places<T>& places,
           const Rules<T>& rules) noexcept {
  const auto plans =
      each([&](auto& shape, auto& place) { return plan_ec(shape, place, rules.method); }, shapes,
           places);
  const auto roots = each([](auto& plan) { return coxian_roots(plan); }, plans);
  return each([](auto& plan, auto& root,
                 auto& shape) { return ec_parameters(plan, root, shape.inverse_mean); },
              plans, roots, shapes);
}

template <class T>
auto solve(const APHColumns<T>&, const Shapes<T>& shapes, const Places<T>& places,
           const Rules<T>& rules) noexcept {
  const auto orders = each(
      [&](auto& shape, auto& place) { return least_order(shape, place, false, rules.tolerance); },
      shapes, places);
  return each([](auto& shape, auto& place, auto& n) { return solve_aph(shape, place, n); }, shapes,
              places, orders);
}

template <class T, class Fits>
void store_own_columns(const ECColumns<T>& out, Rows rows, const Fits& fits) noexcept {
  store(out.lambda_y, rows, fits, [](auto& fit) { return fit.law.lambda_y; });
  store(out.lambda_x1, rows, fits, [](auto& fit) { return fit.law.lambda_x1; });
  store(out.lambda_x2, rows, fits, [](auto& fit) { return fit.law.lambda_x2; });
  store(out.p_x, rows, fits, [](auto& fit) { return fit.law.p_x; });
}

template <class T, class Fits>
void store_own_columns(const APHColumns<T>& out, Rows rows, const Fits& fits) noexcept {
  store(out.erlang_rate, rows, fits, [](auto& fit) { return fit.law.erlang_rate; });
  store(out.exponential_rate, rows, fits, [](auto& fit) { return fit.law.exponential_rate; });
  store(out.erlang_first, rows, fits, [](auto& fit) { return fit.law.erlang_first; });
}

}  // namespace

template <class T, template <class> class Columns>
template <InstructionSet>
void FitJob<T, Columns>::run(std::size_t begin, std::size_t end) const noexcept {
  using V = Vector<T>;
  for_each_block<T>(begin, end, [job = *this](Rows rows) {
    const auto means = load<T>(job.in.mean, rows);
    const auto seconds = load<T>(job.in.second, rows);
    const auto thirds = load<T>(job.in.third, rows);
    const auto shapes =
        each([&](V mean, V second, V third) { return read_shape(mean, second, third, job.rules); },
             means, seconds, thirds);
    const auto places =
        each([&](auto& shape) { return locate(shape, job.rules.tolerance); }, shapes);
    const auto fits = each(
        [&](auto& law, auto& shape, auto& place, V mean, V second, V third) {
          return judge(law, shape.fittable, place.whole, job.rules, [&](V status) {
            return diagnose(read_shape(mean, second, third, job.rules), mean, second, third,
                            job.rules, status);
          });
        },
        solve(job.out, shapes, places, job.rules), shapes, places, means, seconds, thirds);
    store(job.out.n, rows, fits, [](auto& fit) { return fit.law.n; });
    store(job.out.p, rows, fits, [](auto& fit) { return fit.law.p; });
    store_own_columns(job.out, rows, fits);
    store(job.out.status, rows, fits, [](auto& fit) { return fit.status; });
  });
}

template void FitJob<float, ECColumns>::run<target>(std::size_t, std::size_t) const noexcept;
template void FitJob<double, ECColumns>::run<target>(std::size_t, std::size_t) const noexcept;
template void FitJob<float, APHColumns>::run<target>(std::size_t, std::size_t) const noexcept;
template void FitJob<double, APHColumns>::run<target>(std::size_t, std::size_t) const noexcept;

}  // namespace phasefit::runtime

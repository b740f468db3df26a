// The tests of phasefit/regions.hpp over columns.
#include <array>

#include "jobs/region_jobs.hpp"
#include "kernels/pipeline.hpp"
#include "phasefit/detail/fitting/region_predicates.hpp"

namespace phasefit::runtime {
namespace {

using namespace detail;

template <class V>
struct RegionWork {
  V m2, m3, n;
  Located<V> point;
};

// Writes test(work)[i] to column i. What the test does not use of the work is never computed.
template <class T, class Columns, class Test>
std::size_t test_points(Points<T> in, Orders<T> n, std::size_t begin, std::size_t end,
                        const Columns& columns, const Test& test) noexcept {
  const auto enter = [in, n](std::size_t row) {
    const Vector<T> m2 = fetch<T>(in.m2, row), m3 = fetch<T>(in.m3, row);
    return RegionWork<Vector<T>>{m2, m3, n.column ? fetch<T>(n.column, row) : Vector<T>(n.every),
                                 locate(m2, m3, in.tolerance)};
  };
  return run_pipeline<T>(begin, end, columns, enter, std::tuple{just_wait, just_wait}, test);
}

}  // namespace

template <class T>
template <InstructionSet>
std::size_t ClassifyJob<T>::run(std::size_t begin, std::size_t end) const noexcept {
  return test_points(in, {}, begin, end, std::tuple{region, index, on_border}, [](auto& work) {
    auto found = classify_lanes(work.point);
    return std::array{found.region, found.index, found.on_border};
  });
}

template <class T>
template <InstructionSet>
std::size_t MembershipJob<T>::run(std::size_t begin, std::size_t end) const noexcept {
  const auto test = [&](const auto& is_member) {
    return test_points(in, n, begin, end, std::tuple{inside}, [is_member](auto& work) {
      return std::array{select(is_member(work), Vector<T>(1), Vector<T>(0))};
    });
  };
  const T tolerance = in.tolerance;
  if (set == Set::feasible) return test([](auto& work) { return work.point.shape.fittable; });
  if (set == Set::sv) {
    return test([=](auto& work) { return in_sv_lanes(work.m2, work.m3, work.n, tolerance); });
  }
  return test([tolerance, mass_at_zero = set == Set::coxian](auto& work) {
    return in_coxian_lanes(work.point, work.n, mass_at_zero, tolerance);
  });
}

template <class T>
template <InstructionSet>
std::size_t MinPhasesJob<T>::run(std::size_t begin, std::size_t end) const noexcept {
  return test_points(in, {}, begin, end, std::tuple{order}, [job = *this](auto& work) {
    return std::array{min_phases_lanes(work.point, job.mass_at_zero, job.in.tolerance)};
  });
}

template <class T>
template <InstructionSet>
std::size_t M3BoundsJob<T>::run(std::size_t begin, std::size_t end) const noexcept {
  const Points<T> any_m3{m2, m2, tolerance};
  return test_points(any_m3, n, begin, end, std::tuple{lower, upper}, [job = *this](auto& work) {
    auto bounds = m3_bounds_lanes(work.m2, work.n, job.mass_at_zero, job.tolerance);
    return std::array{bounds.lower, bounds.upper};
  });
}

PHASEFIT_INSTANTIATE(ClassifyJob)
PHASEFIT_INSTANTIATE(MembershipJob)
PHASEFIT_INSTANTIATE(MinPhasesJob)
PHASEFIT_INSTANTIATE(M3BoundsJob)

}  // namespace phasefit::runtime

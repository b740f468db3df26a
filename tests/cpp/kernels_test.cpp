// Every instruction set that this processor runs gives the bits of the scalar headers, and those
// keep the 64-epsilon promise. An argument names the set that dispatch must have chosen.
#include <algorithm>
#include <limits>
#include <string_view>
#include <vector>

#include "check.hpp"
#include "jobs/fit_batch.hpp"
#include "jobs/region_jobs.hpp"
#include "jobs/sensitivity_job.hpp"
#include "phasefit/fit.hpp"
#include "phasefit/regions.hpp"
#include "phasefit/sensitivity.hpp"
#include "precise.hpp"
#include "runtime/dispatch.hpp"
#include "samples/window_statistics.hpp"
#include "triples.hpp"

namespace {

using namespace phasefit;
using namespace phasefit::runtime;
using check::Precise;

template <class T>
bool same(T a, T b) {
  return a == b || (std::isnan(a) && std::isnan(b));
}

struct Moments {
  Precise first, second, third;

  Moments operator+(const Moments& b) const {
    return {first + b.first, second + 2 * first * b.first + b.second,
            third + 3 * (second * b.first + first * b.second) + b.third};
  }
  Moments operator*(Precise p) const { return {p * first, p * second, p * third}; }
};

Moments erlang(Precise n, Precise rate) {
  return {n / rate, n * (n + 1) / (rate * rate), n * (n + 1) * (n + 2) / (rate * rate * rate)};
}

template <class T>
Moments moments_of(const EC<T>& law) {
  const Moments coxian = erlang(1, law.lambda_x1) + erlang(1, law.lambda_x2) * law.p_x;
  return (erlang(std::max(law.n - 2, 0), law.lambda_y) + coxian) * law.p;
}

template <class T>
Moments moments_of(const MinimalAPH<T>& law) {
  return erlang(law.n - 1, law.erlang_rate) * (law.erlang_first ? law.p : 1) +
         erlang(1, law.exponential_rate) * (law.erlang_first ? 1 : law.p);
}

template <class T>
Moments moments_of(const ErlangMixture<T>& law) {
  const Moments fast = erlang(law.order, law.fast_rate) * (Precise(1) - law.p),
                slow = erlang(law.order, law.slow_rate) * law.p;
  return {fast.first + slow.first, fast.second + slow.second, fast.third + slow.third};
}

template <class T, class Law>
bool keeps_promise(const Fit<Law>& fit, const check::Triples<T>& in, std::size_t row) {
  if (fit.status != Status::ok) return true;
  const Moments found = moments_of(fit.law);
  const auto close = [](Precise value, double expected) {
    return std::abs(double(value / expected - 1)) <= 64 * std::numeric_limits<T>::epsilon();
  };
  return close(found.first, in.mu1[row]) && close(found.second, in.mu2[row]) &&
         close(found.third, in.mu3[row]);
}

template <class Family, class T>
void check_fits(const Family& family, const check::Triples<T>& in, const Options& options) {
  check::Outputs<Family, T> out(in.size());
  fit_batch(family, in.columns(), out.columns, in.size(), options, 3);
  std::size_t fitted = 0;
  for (std::size_t row = 0; row < in.size(); ++row) {
    const auto one = detail::fit_row(family, in.mu1[row], in.mu2[row], in.mu3[row], options);
    fitted += one.status == 0;
    CHECK(out.status[row] == one.status && detail::with_field_indices<Family>([&](auto... i) {
            return (same<T>(out.columns.template field<i>()[row], one.fields[i]) && ...);
          }));
    const auto fit = detail::fit_law(family, in.mu1[row], in.mu2[row], in.mu3[row], options);
    CHECK(options.form != Form::raw || keeps_promise(fit, in, row));
  }
  CHECK(fitted > in.size() / 20);
}

// Each column is cut at its own places. Every 97th row of one of them is null.
template <class Family, class T>
void check_chunks(const Family& family, const check::Triples<T>& in) {
  const std::size_t rows = in.size();
  std::vector<T> dense = in.mu2;
  constexpr std::size_t offset = 3;
  std::vector<std::uint8_t> present((offset + rows + 7) / 8, 0xff);
  for (std::size_t row = 0; row < rows; row += 97) {
    dense[row] = std::numeric_limits<T>::quiet_NaN();
    present[(offset + row) / 8] ^= static_cast<std::uint8_t>(1 << (offset + row) % 8);
  }
  const auto cut = [&](const std::vector<T>& values, std::size_t size, const std::uint8_t* bits) {
    Chunks chunks;
    for (std::size_t row = 0; row < rows; row += size) {
      chunks.push_back({row, std::min(row + size, rows), &values[row], bits, offset + row});
    }
    return chunks;
  };
  const Chunks a = cut(in.mu1, rows, nullptr), b = cut(in.mu2, 1001, present.data()),
               c = cut(in.mu3, 333, nullptr);
  check::Outputs<Family, T> found(rows), wanted(rows);
  const Triples<T> triples{in.mu1.data(), dense.data(), in.mu3.data()};
  CHECK(fit_chunks(family, {&a, &b, &c}, found.columns, rows, Options{}, 3) ==
        fit_batch(family, triples, wanted.columns, rows, Options{}, 1));
  for (std::size_t row = 0; row < rows; ++row) {
    CHECK(found.status[row] == wanted.status[row] &&
          detail::with_field_indices<Family>([&](auto... i) {
            return (same<T>(found.columns.template field<i>()[row],
                            wanted.columns.template field<i>()[row]) &&
                    ...);
          }));
  }
}

template <class T>
void check_regions(const check::Triples<T>& in, bool mass_at_zero) {
  const std::size_t rows = in.size();
  const T tolerance = detail::tolerance_for<T>(0);
  const Points<T> points{in.m2.data(), in.m3.data(), tolerance};
  const Orders<T> five{nullptr, 5};
  std::vector<std::uint8_t> region(rows), border(rows), sv(rows), coxian(rows);
  std::vector<std::int64_t> index(rows), order(rows);
  std::vector<T> lower(rows), upper(rows);
  const Set exact = mass_at_zero ? Set::coxian : Set::coxian_without_mass;
  run_job(ClassifyJob<T>{points, region.data(), index.data(), border.data()}, rows, 3);
  run_job(MembershipJob<T>{points, Set::sv, five, sv.data()}, rows, 3);
  run_job(MembershipJob<T>{points, exact, five, coxian.data()}, rows, 3);
  run_job(MinPhasesJob<T>{points, mass_at_zero, order.data()}, rows, 3);
  run_job(M3BoundsJob<T>{points.m2, tolerance, five, mass_at_zero, lower.data(), upper.data()},
          rows, 3);
  for (std::size_t row = 0; row < rows; ++row) {
    const T m2 = in.m2[row], m3 = in.m3[row];
    const Classification found = classify(m2, m3);
    const M3Bounds<T> bounds = m3_bounds(m2, 5, mass_at_zero);
    CHECK(Region{region[row]} == found.region && index[row] == found.index &&
          border[row] == found.on_border);
    CHECK(sv[row] == in_sv(m2, m3, 5) && coxian[row] == in_coxian(m2, m3, 5, mass_at_zero));
    CHECK(order[row] == min_phases(m2, m3, mass_at_zero) && (order[row] > 0) == feasible(m2, m3));
    CHECK(same(lower[row], bounds.lower) && same(upper[row], bounds.upper));
  }
}

template <class T>
void check_sensitivity(const check::Triples<T>& in, SensitivityKind kind) {
  const std::size_t rows = in.size();
  check::Outputs<detail::ECFamily, T> fits(rows);
  const auto& ec = fits.columns;
  fit_batch(detail::ECFamily(), in.columns(), ec, rows, Options{}, 3);
  std::vector<T> mean(rows), m2(rows), m3(rows);
  run_job(SensitivityJob<T>{ec.template field<0>(), ec.template field<2>(), ec.template field<3>(),
                            ec.template field<4>(), ec.template field<5>(),
                            kind == SensitivityKind::exact, mean.data(), m2.data(), m3.data()},
          rows, 3);
  for (std::size_t row = 0; row < rows; ++row) {
    const auto one = sensitivity(fit(in.mu1[row], in.mu2[row], in.mu3[row]).law, kind);
    CHECK(same(mean[row], one.mean) && same(m2[row], one.m2) && same(m3[row], one.m3));
  }
}

// Against merging, and against the bits of the first instruction set.
void check_windows() {
  constexpr std::size_t size = 700, width = 21, windows = size - width + 1;
  std::vector<double> values(size), found(3 * windows);
  for (std::size_t i = 0; i < size; ++i) values[i] = i == 300 ? -1 : 1 + double(i * i % 97);
  std::vector<std::uint8_t> status(windows);
  const StatisticsColumns out{&found[0], &found[windows], &found[2 * windows], status.data()};
  window_statistics({values.data(), size}, width, out);
  for_each_window({values.data(), size}, width, [&](std::size_t i, const SampleMoments& moments) {
    const SampleStatistics merged = moments.statistics();
    CHECK(Status{status[i]} == merged.status);
    if (merged.status != Status::ok) return;
    const double c = out.scv[i], skewness = (out.height[i] * (1 + c) / c + 2 * c) / std::sqrt(c);
    CHECK(check::close(c * out.mean[i] * out.mean[i], merged.variance, 1e-13));
    CHECK(std::abs(skewness - merged.skewness) < 1e-13);
  });
  static const std::vector<double> first = found;
  CHECK(std::equal(found.begin(), found.end(), first.begin(), same<double>));
}

template <class T>
void check_type() {
  const check::Triples<T> in(2501);
  for (const Form form : {Form::raw, Form::normalized, Form::stats}) {
    for (const Method method :
         {Method::improved, Method::simple, Method::stable, Method::compact}) {
      check_fits(detail::ECFamily(), in, {method, form});
    }
    check_fits(detail::APHFamily(), in, {Method::simple, form});
    for (const int order : {0, 40})
      check_fits(detail::ErlangsFamily{order}, in, {Method::simple, form});
  }
  const Options nearest{Method::improved, Form::raw, 0, 6, true};
  check_fits(detail::ECFamily(), in, nearest);
  check_fits(detail::APHFamily(), in, nearest);
  check_fits(detail::ErlangsFamily{0}, in, nearest);
  check_chunks(detail::APHFamily(), in);
  check_fits(detail::ECFamily(), check::Triples<T>(1500, true), Options{});
  check_regions(in, true);
  check_regions(in, false);
  check_sensitivity(in, SensitivityKind::bound);
  check_sensitivity(in, SensitivityKind::exact);
}

}  // namespace

int main(int count, char** arguments) {
  if (count > 1) CHECK(name(active_instruction_set()) == arguments[1]);
  // The judge sees what a double would lose.
  CHECK(double((Precise(1) + 0x1p-40) * (Precise(1) - 0x1p-40) - 1) == -0x1p-80);
  CHECK(double(Precise(1) / 3 - 1.0 / 3) == 0x1p-54 / 3);
  for (const InstructionSet set : available_instruction_sets()) {
    choose_instruction_set(name(set));
    std::printf("%s\n", name(set).data());
    check_type<float>();
    check_type<double>();
    check_windows();
  }
  return check::exit_code();
}

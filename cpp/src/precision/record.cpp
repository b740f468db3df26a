// Runs the templates of the fits, unchanged, on recorded numbers.
#include "phasefit/detail/fitting/fit_row.hpp"
#include "precision/moment_error.hpp"
#include "precision/printed.hpp"

namespace phasefit::precision {
namespace {

using Rules = detail::Rules<Recorded>;

// An operation that is recorded again keeps its node. That is how a value gets a name although the
// state of the fit does not hold it.
void name_values(const detail::ECWork<Recorded, Condition>& work, const Rules& rules) {
  const auto plan = plan_ec(work.shape, work.place, rules.method);
  named("n", work.law.n);
  named("p", work.law.p);
  named("lambda_y", work.law.lambda_y);
  named("a", plan.a);
  named("excess", plan.excess);
  named("v", work.coxian.v);
  named("g", work.coxian.g);
  named("h", work.roots.h);
  named("centre", work.roots.centre);
  named("radius", work.roots.radius);
  named("product", work.roots.product);
  named("x2", work.roots.centre + work.roots.radius);
  named("spread", work.spread);
  named("lambda_x1", work.law.lambda_x1);
  named("lambda_x2", work.law.lambda_x2);
  named("p_x", work.law.p_x);
}

void name_values(const detail::APHWork<Recorded, Condition>& work, const Rules&) {
  named("lag", work.quartic.lag);
  named("w", work.quartic.w);
  named("n", work.law.n);
  named("z", work.z);
  named("x", work.x);
  named("p", work.law.p);
  named("erlang_rate", work.law.erlang_rate);
  named("exponential_rate", work.law.exponential_rate);
  named("erlang_first", work.law.erlang_first);
}

void name_values(const detail::ErlangsWork<Recorded, Condition>& work, const Rules&) {
  named("order", work.law.order);
  named("scale_variance", work.scale.variance);
  named("product", work.scale.product);
  named("lean", work.scale.lean);
  named("range", work.range);
  named("p", work.law.p);
  named("fast_rate", work.law.fast_rate);
  named("slow_rate", work.law.slow_rate);
}

// `steps` names each of the family's steps.
template <class Kind>
auto own_fit(const Kind& family, const Triple& given, const Rules& rules,
             std::vector<const char*> steps, [[maybe_unused]] int extra_newton_steps = 0) {
  detail::CarefulWork<Kind, Recorded> work{{}, given[0], given[1], given[2]};
  steps.insert(steps.begin(), {"read", "locate"});
  std::size_t taken = 0;
  const auto take = [&](const auto& step) {
    // The fit counts its Newton steps by the size of its numbers, and a recorded one is a float's.
    if constexpr (std::is_same_v<Kind, detail::APHFamily>) {
      for (int i = 0; i < extra_newton_steps && taken + 1 == steps.size(); ++i) work.refine();
    }
    recording.step = steps.at(taken++);
    step(work);
  };
  std::apply([&](const auto&... step) { (take(step), ...); },
             detail::careful_steps<Recorded>(family, rules));

  if (rules.form == Form::raw) {
    const auto quotients = detail::quotients_of(given[0], given[1], given[2], rules.form);
    named("m2", quotients.raw_m2());
    named("m3", quotients.raw_m3());
  }
  named("scv", work.shape.scv);
  named("gap", work.shape.gap);
  named("height", work.shape.height);
  named("above", work.place.above);
  named("below", work.place.below);
  named("border", work.place.whole);
  named("stretch", work.place.stretch);
  named("k", work.place.k);
  name_values(work, rules);
  recording.step = "check";
  named("status", verdict_on(work, rules).status);
  return work.law;
}

auto read_and_fit_as_printed(const Triple& given, const Rules& rules, bool literal) {
  recording.step = "1";
  if (rules.form == Form::normalized)
    return printed_fit(given[0], given[1], given[2], rules.method, literal);
  const auto [mu1, mu2, mu3] = raw_moments(given, rules.form);
  const auto m2 = named("m2", mu2 / (mu1 * mu1)), m3 = named("m3", mu3 / (mu1 * mu2));
  return printed_fit(mu1, m2, m3, rules.method, literal);
}

// Copies the real parameters, so that a replay can round them alone, and records their error.
template <class Lanes>
void measure(const Lanes& fitted, const Triple& given, Form form) {
  recording.step = "output";
  auto fields = fitted.fields();
  for (std::size_t i = 1; i < fields.size(); ++i) fields[i] = copy(fields[i]);
  for (const Recorded field : fields) recording.tape.parameters.push_back(field.node);
  const auto law = std::apply([](auto... field) { return Lanes{field...}; }, fields);

  recording.step = "error";
  const auto error = moment_error(moments_of(law), raw_moments(given, form));
  auto is_measured = error >= 0;
  if constexpr (std::is_same_v<Lanes, detail::ECLanes<Recorded>>)
    is_measured = is_measured && is_distribution(law);
  named("error", select(is_measured, error, detail::infinity<Recorded>));
}

}  // namespace

Tape record(Formulas formulas, Family family, Method method, Form form, int extra_newton_steps) {
  recording = {};
  for (std::size_t i = 0; i < setting_names.size(); ++i) {
    named(setting_names[i], Recorded::of(Operation::setting, -1, -1, -1, static_cast<double>(i)));
  }
  constexpr const char* moment_names[][3] = {
      {"mu1", "mu2", "mu3"}, {"mean", "m2", "m3"}, {"mean", "variance", "skewness"}};
  Triple given, stored;
  for (std::size_t i = 0; i < 3; ++i) {
    given[i] = Recorded::of(Operation::moment, -1, -1, -1, static_cast<double>(i));
    stored[i] = named(moment_names[static_cast<int>(form)][i], copy(given[i]));
  }

  const Rules rules{method, form};
  const auto finish = [&](const auto& law) { measure(law, given, form); };
  if (formulas != Formulas::phasefit) {
    finish(read_and_fit_as_printed(stored, rules, formulas == Formulas::literal));
  } else if (family == Family::ec) {
    finish(own_fit(detail::ECFamily(), stored, rules, {"plan", "roots", "invert", "finish"}));
  } else if (family == Family::aph) {
    finish(own_fit(detail::APHFamily(), stored, rules,
                   {"quartic", "guess", "solve", "solve", "solve", "finish"}, extra_newton_steps));
  } else {
    finish(own_fit(detail::ErlangsFamily{0}, stored, rules, {"order", "scale", "scale", "finish"}));
  }
  return std::exchange(recording, {}).tape;
}

}  // namespace phasefit::precision

// The steps of Osogami and Harchol-Balter (2003), Figs. 6 and 7, numbered as in Fig. 6. They
// cancel, so they are here to be measured and not to fit with. Steps 4 and 9 are corrected.
#pragma once

#include "phasefit/detail/fitting/ec_mapping.hpp"
#include "precision/recorded.hpp"

namespace phasefit::precision {

// A `literal` reading keeps the test of equality in step 4, which rounding makes miss.
inline detail::ECLanes<Recorded> printed_fit(Recorded mu1, Recorded m2, Recorded m3, Method method,
                                             bool literal) {
  const auto square = [](Recorded x) { return x * x; };
  recording.step = "2";
  const auto above = named("above", m3 > 2 * m2 - 1), below = named("below", m3 < 2 * m2 - 1);
  Recorded p = select(below, 1 / (2 * m2 - m3), 1), stable_n;
  if (method == Method::improved) {
    const auto border = named("border", above && 1 / (m2 - 1) == floor(1 / (m2 - 1)));
    p = select(border, (square(m2) + 2 * m2 - 1) / (2 * square(m2)), p);
  } else if (method == Method::stable) {
    stable_n = ceil((3 * m2 - 2 + sqrt(square(m2) - 2 * m2 + 2)) / (2 * (m2 - 1)));
    p = select(above, ((stable_n - 1) / (stable_n - 2) + stable_n / (stable_n - 1)) / (2 * m2), p);
  }
  named("p", p);

  recording.step = "3";
  const auto mean_w = named("mean_w", mu1 / p), m2_w = named("m2_w", p * m2),
             m3_w = named("m3_w", p * m3);

  recording.step = "4";
  const auto ratio = m2_w / (m2_w - 1);
  Recorded n = floor(ratio) + 1;
  if (method != Method::simple && literal) {
    n = select(named("on_line", m3_w == 2 * m2_w - 1 && m2_w < 2), floor(ratio), n);
  } else if (method != Method::simple) {
    n = select(above, n, max(ceil(ratio) - 1, 2));
  }
  n = named("n", method == Method::stable ? select(above, stable_n, n) : n);

  recording.step = "5";
  const auto m2_x = named("m2_x", ((n - 3) * m2_w - (n - 2)) / ((n - 2) * m2_w - (n - 1)));
  const auto stretch = (n - 2) * m2_x - (n - 3), mean_x = named("mean_x", mean_w / stretch);
  const auto lambda_y = named("lambda_y", 1 / ((m2_x - 1) * mean_x));

  recording.step = "6";
  const auto alpha =
      named("alpha", (n - 2) * (m2_x - 1) *
                         (n * (n - 1) * square(m2_x) - n * (2 * n - 5) * m2_x + (n - 1) * (n - 3)));

  recording.step = "7";
  const auto beta = named("beta", ((n - 1) * m2_x - (n - 2)) * square(stretch));

  recording.step = "8";
  const auto m3_x = named("m3_x", (beta * m3_w - alpha) / m2_x);

  recording.step = "9";
  const auto divisor = named("divisor", 3 * m2_x - 2 * m3_x);
  const auto exponential = named("exponential", divisor == 0);
  const auto u = named("u", (6 - 2 * m3_x) / divisor),
             v = named("v", (12 - 6 * m2_x) / (m2_x * divisor));

  // `fast` and `slow` are the Coxian's rates times its mean.
  recording.step = "10";
  const auto root = named("root", sqrt(square(u) - 4 * v));
  const auto fast = named("fast", select(exponential, 1, (u + root) / 2));
  const auto slow = named("slow", select(exponential, 1, (u - root) / 2));
  return {n,
          p,
          lambda_y,
          named("lambda_x1", fast / mean_x),
          named("lambda_x2", slow / mean_x),
          named("p_x", slow * named("fast - 1", fast - 1) / fast)};
}

}  // namespace phasefit::precision

"""An M/G/1 queue driven by SciPy laws, one of them a fit, against Pollaczek-Khinchine."""

import numpy as np
from scipy import stats

import phasefit as pf

service = pf.fit_erlangs(1, 1.4, 2.8).to_scipy()
arrival_rate = 0.5

rng = np.random.default_rng(1)
gaps = stats.expon(scale=1 / arrival_rate).rvs(500_000, random_state=rng)
service_times = service.rvs(500_000, random_state=rng)
print(f"Kolmogorov-Smirnov p-value: {stats.kstest(service_times, service.cdf).pvalue:.2f}")

# Lindley's recursion: a wait is the height of a random walk above its lowest point so far.
walk = np.cumsum(np.append(0, service_times - gaps))
waits = walk - np.minimum.accumulate(walk)

exact_wait = arrival_rate * service.moment(2) / (2 * (1 - arrival_rate * service.mean()))
print(f"mean wait: simulated {np.mean(waits):.3f}, Pollaczek-Khinchine {exact_wait:.3f}")

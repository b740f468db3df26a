"""An M/G/1 queue in Ciw with a fitted service time, against Pollaczek-Khinchine."""

import ciw
import numpy as np

import phasefit as pf

service = pf.fit_erlangs(1, 1.4, 2.8)
arrival_rate = 0.5

network = ciw.create_network(
    arrival_distributions=[ciw.dists.Exponential(arrival_rate)],
    service_distributions=[service.to_ciw()],
    number_of_servers=[1],
)
ciw.seed(1)
simulation = ciw.Simulation(network)
simulation.simulate_until_max_customers(30_000)
records = sorted(simulation.get_all_records(), key=lambda record: record.arrival_date)
waits = [record.waiting_time for record in records]

exact_wait = arrival_rate * service.moment(2) / (2 * (1 - arrival_rate * service.mean()))
print(f"mean wait: simulated {np.mean(waits):.3f}, Pollaczek-Khinchine {exact_wait:.3f}")

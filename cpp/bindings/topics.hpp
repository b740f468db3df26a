// Each topic of the private module phasefit._core is a submodule, bound in a file of its own.
#pragma once

#include <pybind11/pybind11.h>

namespace phasefit::bindings {

void bind_fitting(pybind11::module_ topic);
void bind_regions(pybind11::module_ topic);
void bind_stability(pybind11::module_ topic);
void bind_evaluation(pybind11::module_ topic);
void bind_sampling(pybind11::module_ topic);
void bind_samples(pybind11::module_ topic);
void bind_shape(pybind11::module_ topic);
void bind_text(pybind11::module_ topic);
void bind_markov(pybind11::module_ topic);
void bind_queues(pybind11::module_ topic);

}  // namespace phasefit::bindings

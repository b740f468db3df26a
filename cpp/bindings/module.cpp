#include "topics.hpp"

namespace phasefit::bindings {
// Weak, so that the module builds with any subset of the topics.
[[gnu::weak]] void bind_fitting(pybind11::module_);
[[gnu::weak]] void bind_regions(pybind11::module_);
[[gnu::weak]] void bind_stability(pybind11::module_);
[[gnu::weak]] void bind_evaluation(pybind11::module_);
[[gnu::weak]] void bind_sampling(pybind11::module_);
[[gnu::weak]] void bind_samples(pybind11::module_);
[[gnu::weak]] void bind_simulation(pybind11::module_);
}  // namespace phasefit::bindings

PYBIND11_MODULE(_core, core) {
  using namespace phasefit::bindings;
  core.attr("version") = PHASEFIT_VERSION;
  if (bind_fitting) bind_fitting(core.def_submodule("fitting"));
  if (bind_regions) bind_regions(core.def_submodule("regions"));
  if (bind_stability) bind_stability(core.def_submodule("stability"));
  if (bind_evaluation) bind_evaluation(core.def_submodule("evaluation"));
  if (bind_sampling) bind_sampling(core.def_submodule("sampling"));
  if (bind_samples) bind_samples(core.def_submodule("samples"));
  if (bind_simulation) bind_simulation(core.def_submodule("simulation"));
}

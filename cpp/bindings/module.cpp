#include "topics.hpp"

PYBIND11_MODULE(_core, core) {
  using namespace phasefit::bindings;
  core.attr("version") = PHASEFIT_VERSION;
  bind_fitting(core.def_submodule("fitting"));
  bind_regions(core.def_submodule("regions"));
  bind_stability(core.def_submodule("stability"));
  bind_evaluation(core.def_submodule("evaluation"));
  bind_sampling(core.def_submodule("sampling"));
  bind_samples(core.def_submodule("samples"));
  bind_shape(core.def_submodule("shape"));
  bind_text(core.def_submodule("text"));
  bind_markov(core.def_submodule("markov"));
  bind_queues(core.def_submodule("queues"));
}

"""Private modules of earlier releases that pickles and numba's caches still name."""

import importlib
from importlib.machinery import ModuleSpec
from types import ModuleType

# A module that was split has several new names, separated by spaces.
_NEW_NAMES = {
    "phasefit._closed_forms": "phasefit",
    "phasefit._closed_forms._classical": "phasefit",
    "phasefit._closed_forms._two_moments": "phasefit",
    "phasefit._distributions._base": "phasefit",
    "phasefit._distributions._chain_law": "phasefit._distributions.chain_law",
    "phasefit._distributions._functions": "phasefit._distributions.functions",
    "phasefit._distributions._rowwise": "phasefit._distributions.batch_methods",
    "phasefit._distributions._scipy": "phasefit._distributions.adapters.to_scipy",
    "phasefit._distributions._staged": "phasefit._distributions.ec",
    "phasefit._distributions.general_base": "phasefit._distributions.chain_law",
    "phasefit._distributions.staged_base": "phasefit._distributions.staged_law",
    "phasefit._embedding": "phasefit",
    "phasefit._embedding.calls": "phasefit.numba._c_calls",
    "phasefit._embedding.failures": "phasefit.numba._errors",
    "phasefit._embedding.fitting": "phasefit.numba._fitting",
    "phasefit._embedding.laws": "phasefit.numba._laws phasefit.numba._conversion",
    "phasefit._embedding.sampling": "phasefit.numba._sampling",
    "phasefit._foreign": "phasefit",
    "phasefit._foreign._fit": "phasefit",
    "phasefit._samples._accumulator": "phasefit",
    "phasefit._samples._fit": "phasefit",
    "phasefit._samples._grouped": "phasefit",
    "phasefit.heavytails._queue": "phasefit.heavytails",
    "phasefit.queues._atomic": "phasefit.queues",
    "phasefit.queues._measured_times": "phasefit.queues._traces.times",
    "phasefit.queues._number": "phasefit.queues._exact.qbd",
    "phasefit.queues._number_of_jobs": "phasefit.queues._exact.qbd",
    "phasefit.queues._simulated_times": "phasefit.queues._simulation.estimates",
}


class MovedModules:
    """An importer that serves each old name with what the new module holds."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _NEW_NAMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for new_name in _NEW_NAMES[module.__name__].split():
            contents = vars(importlib.import_module(new_name)).items()
            vars(module).update({name: value for name, value in contents if name[:2] != "__"})

"""Laws made of a few Erlang stages. The core needs no matrix for them, at any order."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike, NDArray

from phasefit._common.arguments import number_or_array
from phasefit._common.seeds import Key
from phasefit._common.threads import thread_count
from phasefit._common.types import Floats
from phasefit._core import sampling
from phasefit._core.evaluation import Function, Model
from phasefit._distributions.base import Distribution
from phasefit._distributions.functions import points_of
from phasefit._distributions.markov.chain import Chain, check_fits_sparse

if TYPE_CHECKING:
    from numpy.random import BitGenerator


class StagedLaw(Distribution):
    __slots__ = ("_prepared",)

    _prepared: Model

    @property
    def n(self) -> int:
        """The number of phases."""
        return int(self._parameters[0])

    @property
    def mass_at_zero(self) -> float:
        """The probability of exactly zero."""
        return 0.0

    def var(self) -> float:
        return self._engine().variance()

    def std(self) -> float:
        return self._engine().standard_deviation()

    def _moment(self, order: int) -> float:
        return self._engine().moment(order)

    def _draws_needed(self, order: int, rtol: float) -> float:
        return self._engine().draws_needed(order, rtol)

    def _evaluate(self, function: Function, points: ArrayLike) -> object:
        if type(points) is float:
            return self._engine().evaluate_one(function, points)
        values = self._engine().evaluate(function, points_of(function, points), thread_count())
        return number_or_array(values)

    def _transform(self, points: NDArray[Any]) -> object:
        model, is_complex = self._engine(), points.dtype.kind == "c"
        return model.complex_transform(points) if is_complex else model.transform(points)

    def _sample(self, shape: tuple[int, ...], key: Key, threads: int) -> Floats:
        return sampling.sample_model(self._engine(), shape, key, threads)

    def _sample_one(self, source: BitGenerator) -> float:
        model = self._engine()
        with source.lock:
            return sampling.one_of_model(model, source.capsule)

    def _chain(self) -> Chain:
        check_fits_sparse(self.n)
        return self._series()

    def _engine(self) -> Model:
        model: Model | None = getattr(self, "_prepared", None)
        if model is None:
            model = self._prepared = self._model()
        return model

    def _model(self) -> Model:
        raise NotImplementedError

    def _series(self) -> Chain:
        raise NotImplementedError

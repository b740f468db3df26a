"""Working on the next blocks of a stream while the last is being used."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

_Result = TypeVar("_Result")


def in_background(
    job: Callable[[Any], _Result], items: Iterable[Any], workers: int
) -> Generator[_Result, None, None]:
    """`map(job, items)` on `workers` threads, taking no more items than keep them busy."""
    if not workers:
        yield from map(job, items)
        return
    pending: deque[Future[_Result]] = deque()
    with ThreadPoolExecutor(workers) as pool:
        for item in items:
            pending.append(pool.submit(job, item))
            if len(pending) > workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

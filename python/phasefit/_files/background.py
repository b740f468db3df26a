"""Working on the next blocks of a stream while the last is being used."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

_Result = TypeVar("_Result")
_MOST_WORKERS = 4  # more would outrun the reader, and only hold more blocks in memory


def in_background(
    job: Callable[[Any], _Result], items: Iterable[Any], threads: int, most: int = _MOST_WORKERS
) -> Generator[_Result, None, None]:
    """`map(job, items)`, on workers if there is more than one thread, and never far ahead."""
    if threads == 1:
        yield from map(job, items)
        return
    workers = min(threads, most)
    pending: deque[Future[_Result]] = deque()
    with ThreadPoolExecutor(workers) as pool:
        for item in items:
            pending.append(pool.submit(job, item))
            if len(pending) > workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

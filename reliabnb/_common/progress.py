"""Progress on long work. Nothing is shown unless the caller asks."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = bool | Callable[[int, int], None]


@contextmanager
def reporting(progress: Progress, total: int, unit: str) -> Iterator[Callable[[int], None]]:
    """Yield a function to call with the amount done so far.

    `progress` is False for silence, True for a bar, or a function of (done, total).
    """
    if callable(progress):
        yield lambda done: progress(done, total)
    elif progress:
        from tqdm import tqdm

        with tqdm(total=total, unit=f" {unit}") as bar:
            yield lambda done: bar.update(done - bar.n)
    else:
        yield lambda done: None

"""A progress bar for long work. tqdm is imported only when a bar is asked for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[int], object]  # is told how many more are done


@contextmanager
def progress_bar(is_shown: bool, total: int, unit: str) -> Iterator[Advance]:
    if not is_shown:
        yield lambda _: None
        return
    from tqdm.auto import tqdm

    with tqdm(total=total, unit=f" {unit}") as bar:
        yield bar.update

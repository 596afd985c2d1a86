"""The bar of a long call."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

#: A call that ends within so many seconds shows none.
_DELAY = 1.0


@contextmanager
def progress_bar(is_wanted: bool) -> Iterator[Callable[[str, int, int | None], None] | None]:
    """Gives what the native module tells a step's name, how much of it is done, and of how much."""
    if not is_wanted:
        yield None
        return
    try:
        from tqdm.auto import tqdm
    except ImportError as error:
        raise ImportError("progress=True needs tqdm: pip install 'exact-lcs[progress]'") from error
    shape = "{desc} {percentage:3.0f}% {bar} {elapsed}, {remaining} left"
    with tqdm(total=1.0, delay=_DELAY, leave=False, bar_format=shape, miniters=0) as bar:

        def show(step: str, done: int, total: int | None) -> None:
            bar.set_description_str(step, refresh=False)
            bar.update(min(done / total, 1.0) - bar.n if total else -bar.n)

        yield show

"""Python's full garbage collections. With a large model, one takes long and cannot be stopped."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_NEVER = 2**30


@contextmanager
def full_collections_put_off() -> Iterator[None]:
    """Young objects are still collected. If another thread has put them off, this leaves it so."""
    young, middle, full = gc.get_threshold()
    if full == _NEVER:
        yield
        return
    try:
        gc.set_threshold(young, middle, _NEVER)
        yield
    finally:
        gc.set_threshold(young, middle, full)

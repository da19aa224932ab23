"""Keeps Python's cycle collector from slowing a run down."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

OBJECTS_BETWEEN_COLLECTIONS = 500_000
OBJECTS_OF_A_LIBRARY = 50_000


@contextmanager
def rare_collections() -> Iterator[None]:
    """Look for cycles seldom: each look walks every flight and leg, and they form none."""
    usual = gc.get_threshold()
    if not 0 < usual[0] < OBJECTS_BETWEEN_COLLECTIONS:
        yield
        return
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def age_loaded_objects() -> None:
    """Move newly loaded code to the oldest generation, where the next look will not walk it."""
    # Thawing would also release whatever the program itself has frozen.
    if gc.get_count()[0] > OBJECTS_OF_A_LIBRARY and not gc.get_freeze_count():
        gc.freeze()
        gc.unfreeze()

"""Sharing the machine among pytest-xdist's workers."""

import os

from crewpair.compare.core_shares import share_of

# A worker takes a whole file at a time. These take the longest, so they go first: one that came
# last would leave the other workers idle.
LONGEST_FILES = (
    "test_docs.py",
    "test_builtins.py",
    "test_against_oracle.py",
    "test_columns.py",
    "test_pricing.py",
    "test_plan_rows.py",
    "test_notebooks.py",
    "test_examples.py",
    "test_cluster.py",
    "test_compare.py",
    "test_plan_page.py",
    "test_optimum.py",
)


def pytest_configure(config):
    """Give each worker its share of the cores, or their solvers' threads would crowd each other.

    Tests of threads ask for them by name.
    """
    if share := share_of(config.getoption("numprocesses", None) or 1):
        os.environ.update(share.environment())


def pytest_collection_modifyitems(items):
    places = {name: place for place, name in enumerate(LONGEST_FILES)}
    items.sort(key=lambda item: places.get(item.path.name, len(places)))

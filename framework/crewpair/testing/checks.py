"""What the checks for solvers and for reducers share."""

from functools import cached_property

from crewpair.core.registry import Registry
from crewpair.testing.crew_samples import crew_samples
from crewpair.testing.samples import Samples


class Checks:
    """A subclass may set its own `registry` or `samples`."""

    @cached_property
    def registry(self) -> Registry:
        """The plugins to use. By default, the installed ones."""
        return Registry.discover()

    @cached_property
    def samples(self) -> Samples:
        """The problems to check on. By default, `crew_samples()`."""
        return crew_samples()

"""Comparative runs: problems × solvers × option sets × seeds, and what-ifs on crew rules."""

import sys
from types import ModuleType

from crewpair.compare.comparison import compare
from crewpair.compare.entries import Files, Generated
from crewpair.compare.runs import Comparison
from crewpair.compare.scenarios.changes import Change
from crewpair.compare.scenarios.study import WhatIf, whatif

__all__ = ["Change", "Comparison", "Files", "Generated", "WhatIf", "compare", "whatif"]


class _CallableModule(ModuleType):
    """This package has the function's name, and `crewpair.compare(...)` should work too."""

    __call__ = staticmethod(compare)


sys.modules[__name__].__class__ = _CallableModule

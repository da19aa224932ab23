"""The engine's public names."""

from crewpair_plugins.colgen.columns import Columns
from crewpair_plugins.colgen.domain import Domain
from crewpair_plugins.colgen.fixings import Fixings
from crewpair_plugins.colgen.masters.mean_field import MeanField
from crewpair_plugins.colgen.model import Model, Sense, SideRows
from crewpair_plugins.colgen.options import Options
from crewpair_plugins.colgen.primal.dive import Dive
from crewpair_plugins.colgen.protocols import (
    Effort,
    Master,
    MasterProblem,
    MasterSolution,
    Priced,
    Pricer,
    PricingRequest,
)
from crewpair_plugins.colgen.relaxation import Relaxation, Rounding, Weighted
from crewpair_plugins.colgen.search import solve
from crewpair_plugins.colgen.workers import Workers

__all__ = [
    "Columns",
    "Dive",
    "Domain",
    "Effort",
    "Fixings",
    "Master",
    "MasterProblem",
    "MasterSolution",
    "MeanField",
    "Model",
    "Options",
    "Priced",
    "Pricer",
    "PricingRequest",
    "Relaxation",
    "Rounding",
    "Sense",
    "SideRows",
    "Weighted",
    "Workers",
    "solve",
]

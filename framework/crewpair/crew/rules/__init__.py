"""The rules and costs. Each is one class, which judges a rotation and compiles to `pieces`."""

from crewpair.crew.model.rulebook import BUILT_IN, HOUSE_PARTS
from crewpair.crew.rules.costs import COSTS
from crewpair.crew.rules.fdp import FdpTable
from crewpair.crew.rules.house.parts import HouseBan, HousePrice, HouseRange
from crewpair.crew.rules.limits import LIMITS
from crewpair.crew.rules.route import ROUTE_RULES

BUILT_IN.extend([*ROUTE_RULES, *LIMITS, FdpTable, *COSTS])
HOUSE_PARTS.extend([HouseBan, HousePrice, HouseRange])

"""Columns that hold no field, but bear on how rows are read or whether they need a crew."""

import re
from collections.abc import Collection, Sequence

from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.headers.vocabulary import clock_of, meaning, squashed

# The kind of clue that a column of local times is beside one in UTC, or the other way round.
TWIN = "departure on the other clock"
PATTERNS = {
    "status": r"(flight|flt|leg|op)?(status|state|remarks?)(code)?|estado(del)?(vuelo)?"
    r"|situacao(do)?(voo)?|statut(duvol)?|etat|flugstatus|(航班)?状态",
    "cancelled": r"(is)?cancell?ed|cancel(flag|ind)?|cnl|cancelado|annule|annulliert|是否取消",
    "equipment": r"(flight|specific|general|gen|inp|iata|icao)?"
    r"(equipment|equip|eqpt?|eqt|aircraft|acft|ac|(sub)?fleet|transport)"
    r"(type|typ|mode)?(iata|icao)?(code)?|type|mode|equipo|equipamento|appareil|flugzeugtyp|机型",
    "service": r"(service|svc)(type)?(code)?|stc",
    "stops": r"(no|num|number|total)?(of)?(intermediate)?stops(count)?|escalas|escales|paradas"
    r"|zwischenstopps|经停次数",
    "codeshare": r"(is)?codeshared?(flag|ind|indicator)?|是否共享",
    "operating": r"operating(marker)?",
    "duplicate": r"dup(licate)?(marker)?",
    "wet lease": r"(is)?wetleased?(flag|ind|indicator)?",
    "operator": r"(op|opr|oper|operating)(unique)?(al|aln|airline|carrier)(iata|fs)?(code)?"
    r"|operator|operatedby|(aircraft|acft)owner|cockpitcrew(employer)?|sad",
}


def operation_header(header: Sequence[str]) -> str:
    """The name of the column that `no_crew` works out. A column of the file's own keeps its."""
    return "row_operation" if "operation" in map(squashed, header) else "operation"


def clue_columns(
    header: Sequence[str], fields: dict[str, int], ignored: Collection[int]
) -> dict[str, list[int]]:
    """The positions of each kind of clue."""
    letters = {at: squashed(folded(each)) for at, each in enumerate(header) if at not in ignored}
    clues = {
        kind: [at for at, each in letters.items() if re.fullmatch(pattern, each)]
        for kind, pattern in PATTERNS.items()
    }
    departure, clocks = header[fields["departure"]], {"utc", "local"}
    clues[TWIN] = [
        at
        for at in letters
        if clock_of(header[at]) not in (None, clock_of(departure))
        and meaning(header[at]) - clocks == meaning(departure) - clocks != frozenset()
    ]
    return {kind: found for kind, found in clues.items() if found}

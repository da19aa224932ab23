"""Columns whose cells decide their use: the aircraft, the cover, and clues to how rows are read."""

import re
from collections.abc import Collection, Sequence

from crewpair_plugins.formats.cells.letters import folded
from crewpair_plugins.formats.headers.fields import CLEAN_HEADER, OPTIONAL
from crewpair_plugins.formats.headers.vocabulary import clock_of, meaning, squashed

AIRCRAFT = "(?:aircraft|acft|acr?|airplane|aeroplane|plane|ship)"
NUMBER = "(?:number|num|no|nr|nbr|id|ident|identifier)"
# A header that can only mean one airframe or one line of flying.
TAIL = re.compile(
    rf"{AIRCRAFT}?(?:tail|registration|regn|rego)s?(?:{NUMBER}|code|mark|sign)?"
    rf"|{AIRCRAFT}reg{NUMBER}?|reg{NUMBER}|nnumber"
    r"|matricula|prefixo|immatriculation|kennzeichen|(?:飞机)?(?:机号|尾号|注册号)"
)
LINE = re.compile(
    rf"(?:lineof(?:flying|flight)|lof|flyingline|{AIRCRAFT}(?:line|rotation|routing)){NUMBER}?"
)
# Headers that may stand over fleet types or regions as well.
VAGUE = re.compile("reg"), re.compile(AIRCRAFT + NUMBER), re.compile(AIRCRAFT)
# Each field's headers, best first.
HEADERS = {"aircraft": (TAIL, LINE, *VAGUE), "cover": (re.compile("cover"),)}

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


def candidate_columns(header: Sequence[str], field: str, taken: Collection[int]) -> list[int]:
    """The positions of the columns that are headed like the field: best first, then leftmost."""
    free = {at: _letters(each) for at, each in enumerate(header) if at not in taken}
    return [
        at for pattern in HEADERS[field] for at, each in free.items() if pattern.fullmatch(each)
    ]


def names_one_aircraft(header: str) -> bool:
    """Whether the header itself rules out a fleet type."""
    return any(pattern.fullmatch(_letters(header)) for pattern in (TAIL, LINE))


def has_clean_columns(header: Sequence[str]) -> bool:
    """Whether this is the clean schedule's header, with or without its optional columns."""
    count = len(CLEAN_HEADER)
    return tuple(header[:count]) == CLEAN_HEADER and set(header[count:]) <= {*OPTIONAL, ""}


def _letters(header: str) -> str:
    """Brackets may hold anything, except that "Aircraft (type)" is no tail."""
    return squashed(
        re.sub(r"[(\[](?!.*(?:type|model|fleet|equip|iata|icao)).*[)\]]", "", folded(header))
    )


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

"""How the two kinds of problem, and their solutions, are stored."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

from crewpair import InputError, write_atomically
from crewpair_plugins.set_partition.or_library import format_or_library, read_or_library
from crewpair_plugins.set_partition.problem import COVER, PARTITION, Selection, SetProblem


class PartitionKind:
    """Choose the cheapest columns that cover each row exactly once. Reads OR-Library's files."""

    name: ClassVar[str] = PARTITION
    solution_key: ClassVar[str] = "columns"

    def save(self, problem: SetProblem, folder: Path) -> Sequence[Path]:
        path = folder / f"{self.name}.txt"
        write_atomically(path, format_or_library(problem))
        return [path]

    def load(self, path: Path) -> SetProblem:
        return read_or_library(path, self.name)

    def encode(self, solution: Selection) -> list[int]:
        return sorted(int(column) + 1 for column in solution)

    def decode(self, data: Any) -> Selection:
        if not isinstance(data, list) or any(type(number) is not int for number in data):
            raise InputError("`columns` must be a list of whole numbers, such as [1, 4].")
        return tuple(number - 1 for number in data)


class CoverKind(PartitionKind):
    """Choose the cheapest columns that cover each row at least once. Reads OR-Library's files."""

    name: ClassVar[str] = COVER

"""The capped amounts and forbidden runs: which of them can bind, and where each is kept."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from crewpair.crew import pieces
from crewpair_plugins.columns.network.lanes import WORD_BITS, Lanes, NoRoomError, pack
from crewpair_plugins.columns.network.pieces import Pieces
from crewpair_plugins.columns.network.records import EFFECT, Lane, widened


class Amounts:
    """A cap that no rotation could reach gets no lane: it would only keep labels apart."""

    def __init__(self, rules: Pieces, longest_duty: float, words: int) -> None:
        self._rules, self._lanes, self._longest_duty = rules, Lanes(words), longest_duty
        self.words, shape = words, rules.by_base(0).shape
        self.of_legs, self.widest_caps = np.zeros((2, shape[1], words), np.uint64)
        self.duty_caps = np.zeros((*shape, words), np.uint64)
        self.rotation_caps, self.rotation_lanes = np.zeros((2, words), np.uint64)
        # Duties that a negative cap rules out, which no lane could say.
        self.impossible = np.zeros(shape, np.bool_)
        self.minutes, self.tightest_minutes = Lane(), np.zeros(shape[1])
        self.totals = {"duty_time": Lane(), "fdp": Lane()}
        # Each test, with its price, what it adds to the amounts, and its places in runs.
        self.tests: dict[pieces.DutyTest, list[Any]] = {}
        self.run_starts = self.run_ends = self.runs_of_fdps = 0
        self._add_duty_caps()
        self._add_rotation_caps()
        self._add_runs()
        for each in rules.of(pieces.DutyPrice):
            if each.when:
                self._test(each.when)[0] += np.asarray(each.first)
        for _, each in rules.counted(pieces.DutyPrice):
            if each.when:
                self._test(each.when)
        self.guards = self._lanes.guards

    @classmethod
    def narrowest(cls, rules: Pieces, longest_duty: float, widths: Sequence[int]) -> "Amounts":
        """In the first of these numbers of words that holds them."""
        for words in widths:
            with suppress(NoRoomError):
                return cls(rules, longest_duty, words)
        raise NoRoomError

    @property
    def effects(self) -> Any:
        effects = [tuple(effect[1:]) for effect in self.tests.values()]
        return np.array(effects, widened(EFFECT, self.words))

    def _test(self, test: pieces.DutyTest) -> list[Any]:
        nothing = [np.zeros(self.impossible.shape), np.zeros(self.words, np.uint64), 0]
        return self.tests.setdefault(test, nothing)

    def _add_duty_caps(self) -> None:
        rules = self._rules
        merged: dict[bytes, tuple[Any, Any]] = {}
        for cap in rules.of(pieces.DutyCap):
            amount, most = rules.by_leg(cap.amount).astype(np.int64), rules.by_base(cap.most)
            key = amount.tobytes()
            merged[key] = amount, np.minimum(most, merged[key][1]) if key in merged else most
        for amount, most in merged.values():
            pace = (amount / rules.legs.duration).max(initial=0)
            reachable = min(pace * self._longest_duty + 1, amount.sum())
            most = np.floor(np.minimum(most, float(reachable)))
            self.impossible |= most < 0
            if most.min(initial=np.inf) < np.floor(reachable):
                lane = self._lanes.add(int(most.max(initial=0)))
                pack(self.of_legs, lane, amount)
                pack(self.duty_caps, lane, most)
                pack(self.widest_caps, lane, most.max(axis=0))
                if pace == 1 and not self.minutes.mask:
                    self.minutes, self.tightest_minutes = lane, most.min(axis=0)

    def _add_rotation_caps(self) -> None:
        rules = self._rules
        for cap in rules.of(pieces.RotationCap):
            amount = rules.by_leg(cap.amount).astype(np.int64)
            if cap.most < amount.sum():
                pack(self.of_legs, self._rotation_lane(cap.most), amount)
        totals = rules.of(pieces.DutyTotalCap)
        longest = min(rules.max_duties * self._longest_duty, rules.longest_rotation)
        for measure in self.totals:
            most = min((cap.most for cap in totals if cap.measure == measure), default=np.inf)
            if most < longest and most < self._most_possible(measure):
                self.totals[measure] = self._rotation_lane(most)
        for each in totals:
            if isinstance(each.measure, pieces.DutyTest) and each.most < rules.max_duties:
                pack(self._test(each.measure)[1], self._rotation_lane(each.most), 1)

    def _most_possible(self, measure: str) -> float:
        limits = self._rules.of(pieces.FdpLimit) if measure == "fdp" else []
        longest = [max(np.max(most, initial=0) for most in limit.most) for limit in limits]
        return self._rules.max_duties * max(1.0, float(min(longest, default=np.inf)))

    def _rotation_lane(self, most: float) -> Lane:
        self.impossible |= most < 0
        lane = self._lanes.add(max(0, int(most)))
        self.rotation_lanes[lane.word] |= np.uint64(lane.mask << lane.shift)
        for caps in (self.rotation_caps, self.duty_caps, self.widest_caps):
            pack(caps, lane, lane.cap)
        return lane

    def _add_runs(self) -> None:
        place = 0
        for run in self._rules.of(pieces.ForbiddenRun):
            if (length := len(run.tests)) <= self._rules.max_duties:
                if place + length > WORD_BITS:
                    raise NoRoomError
                for step, test in enumerate(run.tests):
                    self._test(test)[2] |= 1 << place + step
                self.run_starts |= 1 << place
                self.run_ends |= 1 << place + length - 1
                self.runs_of_fdps |= ((1 << length) - 1 << place) * run.fdps_only
                place += length

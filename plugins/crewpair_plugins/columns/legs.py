"""The engine's entries in a crew's words: a row is a flight, and a deadhead is a passive entry."""

from crewpair_plugins.colgen import entries

flight_of, is_operated, is_ridden = entries.row_of, entries.covers, entries.is_passive
operated_leg, ridden_leg = entries.covering_entry, entries.passive_entry
renumbered_leg, leg_count = entries.renumbered_entry, entries.entry_count

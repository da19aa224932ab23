"""First rules for a schedule that has none: what `crewpair init` writes."""

"""Why flights are uncovered: from the schedule alone, or from a solver's search for rotations."""

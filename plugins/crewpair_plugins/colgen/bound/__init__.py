"""Lower bounds that hold whatever the master and the heuristics did."""

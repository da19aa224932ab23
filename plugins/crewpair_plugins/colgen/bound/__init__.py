"""Proofs of a lower bound: from duals, from cuts and from a MIP."""

"""Primal heuristics: from fractional weights to plans of whole rotations, and to better ones."""

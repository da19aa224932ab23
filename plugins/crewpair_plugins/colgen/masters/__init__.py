"""Masters: they find weights and duals for a pool of columns."""

"""The master problem: duals and weights for a pool of columns, and a bound from the duals."""

"""What the reducers and solvers of the paper's weekly problem share. Not a plugin itself.

`ground` and `network` need only NumPy; importing `repair` or `swaps` loads numba.
"""

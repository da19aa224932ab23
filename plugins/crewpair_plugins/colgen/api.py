"""The engine's public names."""

__all__ = [
    *("Columns", "Dive", "Domain", "Effort", "Fixings", "Master", "MasterProblem"),
    *("MasterSolution", "MeanField", "Model", "Options", "Priced", "Pricer", "PricingRequest"),
    *("Relaxation", "Rounding", "Sense", "SideRows", "Weighted", "Workers", "solve"),
]

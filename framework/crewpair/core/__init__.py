"""Runs any kind of problem: protocols, plugins, the budget and the pipeline. It knows no crew."""

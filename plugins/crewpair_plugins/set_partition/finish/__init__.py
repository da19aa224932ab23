"""Finishing what the engine began, by MIPs over the columns with low reduced costs."""

"""Reads and writes schedules, rules and plans."""

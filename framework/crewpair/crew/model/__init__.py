"""Flights, schedules, the rules' settings, problems and plans. It imports only the core."""

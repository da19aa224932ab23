"""Results, schedules and plans as data frames, and as HTML for a notebook's cells."""

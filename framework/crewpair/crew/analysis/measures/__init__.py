"""What planners track in a plan, and how two plans differ. Nothing here decides legality."""

"""Planning from an earlier plan: locked rotations, and what is still legal of a start."""

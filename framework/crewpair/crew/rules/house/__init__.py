"""House rules: what they count in a rotation, how they judge and price it, and their pieces."""

"""What a plan is like: its measures, and why it leaves flights uncovered."""

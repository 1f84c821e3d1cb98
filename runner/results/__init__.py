"""What a case did, and how a run stores it."""

"""The hierarchy: nested searches, greedy joins between them, and the scales that stand out."""

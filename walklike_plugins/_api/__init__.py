"""Private. The public signatures and their docstrings, and the estimator."""

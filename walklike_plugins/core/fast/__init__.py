"""The fast method: the search and its steps, a given count, trials, and the hierarchy."""

"""Private. The door: the caller's graphs and arguments are checked here, once, and converted."""

"""Private. The algorithms: a checked `Graph` goes in and labels come out."""

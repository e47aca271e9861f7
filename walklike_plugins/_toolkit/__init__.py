"""Private. The parts behind `compare`, `datasets` and `plot`."""

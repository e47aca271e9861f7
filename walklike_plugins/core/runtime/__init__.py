"""Compiling, cache hints, row vectors and threads. Nothing here knows of a graph."""

"""The walk, its series, the sweep, WLA, and what is read from visits."""

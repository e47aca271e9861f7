"""The paper's methods from end to end: WLCF, and the starts of WLA."""

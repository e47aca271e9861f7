"""What is maximised, and the moves and joins that raise it."""

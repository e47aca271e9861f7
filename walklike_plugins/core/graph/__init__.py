"""`Graph` and labels: building, contracting and cutting them."""

"""A notebook's parameters, what it shows and saves, and its claims."""

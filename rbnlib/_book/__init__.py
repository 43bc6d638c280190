"""The `rbnlib` command: it runs notebooks, and writes their report."""

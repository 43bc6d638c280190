"""A published model: its file, its fixed points, its exact chain and its landscape."""

"""A run: its samples, controls, rounds, readings, slips and calls."""

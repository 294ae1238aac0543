"""Choosing a layout by simulation. Every budget is a number of runs, never a time, so that the same seed gives
the same plan on any machine."""

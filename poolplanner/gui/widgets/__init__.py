"""Pieces that know nothing of the open document."""

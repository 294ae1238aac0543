"""The first screen and the five steps."""

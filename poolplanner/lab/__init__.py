"""The bench: plates, wells, samples, controls, volumes, and the Plan that ties them together."""

"""Plan, pipette and decode pooled assays."""

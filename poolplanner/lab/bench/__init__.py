"""The bench: wells, plates, labware, volumes, transfers and time."""

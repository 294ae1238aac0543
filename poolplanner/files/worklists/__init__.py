"""The pipetting in the forms that robots and scripts take."""

"""Ways of assigning samples to pools."""

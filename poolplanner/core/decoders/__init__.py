"""From readings to calls. Each decoder takes a batch of runs; a real plate is a batch of one."""

"""The protocol, the result report and the paper figure."""

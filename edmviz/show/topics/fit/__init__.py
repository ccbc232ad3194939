"""Any fit, whatever its method."""

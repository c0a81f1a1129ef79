"""Methods that approximate the limit state surface at its design point."""

"""Methods that count or weigh samples."""

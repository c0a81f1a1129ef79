"""A joint survey: its readings, and the sets that they fall into."""

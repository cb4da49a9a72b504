"""Checks on how the parts of a mesh meet: overlaps, loose contacts and hairline gaps."""

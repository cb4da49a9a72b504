"""Showing sentences and tables in US units. All that is computed or stored stays in N and mm."""

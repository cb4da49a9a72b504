"""Regions and bars from the layers of a DXF drawing."""

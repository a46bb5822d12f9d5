"""The dock, its sections and the map tools."""

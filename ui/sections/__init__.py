"""The parts of the dock, one file each. They show state and pass on clicks."""

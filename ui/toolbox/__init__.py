"""Processing algorithms: thin wrappers around what the dock calls too."""

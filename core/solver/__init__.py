"""The searches and the proved floor: Python and numpy only."""

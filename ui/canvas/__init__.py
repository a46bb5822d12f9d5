"""What is drawn on the map canvas, and the tools that are used there."""

"""What each kind of channel does to the symbols of a frame, and the `table` of those kinds."""

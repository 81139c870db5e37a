"""Each suite yields the cases that it wants run."""

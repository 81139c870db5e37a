"""Runs homap and its rivals on public and generated instances, and checks every answer."""

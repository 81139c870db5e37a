"""Readers that share nothing with homap's. They trust their input."""

"""The programs that a user would otherwise pick."""

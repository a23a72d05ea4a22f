"""Development commands behind the Makefile."""

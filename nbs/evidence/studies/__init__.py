"""The studies behind the evidence pages. `experiments.py` lists them, and `make study` runs them."""

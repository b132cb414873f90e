"""Guesses at a user's slip: codes for missing values, prices for returns, and sorted rows."""

"""Dates: parsing them, and the order and the yearly rate that they give to rows."""

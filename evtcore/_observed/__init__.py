"""The data of a fit."""

"""The data of a fit: complete, counted or censored, behind the one interface of ``base``."""

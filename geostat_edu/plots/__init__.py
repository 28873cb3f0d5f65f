"""The course's pictures. Each function draws on `ax` (or on a new figure) and returns the axes."""

from ._curves import profile, standardised_errors, validation, variogram
from ._maps import map, sites, weights
from ._style import BLUE, ERRORS, GREEN, GREY, ORANGE, PURPLE, RED, SIGNED, SKY, VALUES, YELLOW, use_style

__all__ = [
    "BLUE", "ERRORS", "GREEN", "GREY", "ORANGE", "PURPLE", "RED", "SIGNED", "SKY", "VALUES", "YELLOW",
    "map", "profile", "sites", "standardised_errors", "use_style", "validation", "variogram", "weights",
]  # fmt: skip

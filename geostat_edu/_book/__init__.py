"""Builds the book: pages -> execute -> markup -> site, or pages -> notebooks. Importing it needs no extra."""

from .notebooks import chapter_notebooks
from .pages import BookError
from .site import build

__all__ = ["BookError", "build", "chapter_notebooks"]

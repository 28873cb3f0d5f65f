"""The error for a user's file, whose remedy is spelt as that user would type it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .._extras import shell_line

_on_command_line = ContextVar("on_command_line", default=False)


class FileError(ValueError):
    """A file cannot be read or written as asked. One line gives the place, the cause and the remedy."""


@contextmanager
def command_line() -> Iterator[None]:
    """Inside this block, messages name flags instead of keyword arguments."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def option(name: str, value: object = ...) -> str:
    """An option for a message: `decimal=','` in a notebook, `--decimal ,` in a terminal."""
    if not _on_command_line.get():
        return f"{name}={'...' if value is ... else repr(value)}"
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    if value is ...:
        return f"--{name}"
    text = shell_line([printable(str(value))])
    # argparse would take -1e30 for another flag.
    return f"--{name}{'=' if text.startswith('-') else ' '}{text}"


def printable(text: str, longest: int = 60) -> str:
    """A piece of a user's file, made short and safe to print on one line."""
    plain = "".join(character if character.isprintable() else " " for character in text[: longest + 1])
    return plain if len(plain) <= longest else plain[:longest] + "..."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

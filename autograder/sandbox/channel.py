"""One JSON object a line over a socket. Nothing else crosses the sandbox's wall."""

import json
import select
import socket
from typing import Any

Message = dict[str, Any]

LONGEST_MESSAGE = 64 * 2**20


class ChannelError(Exception):
    """The other side has gone, or sent something that is not a message."""


class Channel:
    def __init__(self, connection: socket.socket) -> None:
        self.connection = connection
        self._pending = bytearray()

    def send(self, message: Message) -> None:
        try:
            self.connection.sendall(json.dumps(message).encode("ascii") + b"\n")
        except OSError as error:
            raise ChannelError("closed") from error

    def receive(self, wait: float | None = None) -> Message | None:
        """The next message, or None if one read within `wait` seconds did not complete it."""
        end = self._pending.find(b"\n")
        if end < 0:
            if not select.select([self.connection], [], [], wait)[0]:
                return None
            try:
                chunk = self.connection.recv(2**20)
            except OSError:
                chunk = b""
            if not chunk or len(self._pending) > LONGEST_MESSAGE:
                raise ChannelError("too long" if chunk else "closed")
            self._pending += chunk
            end = self._pending.find(b"\n")
            if end < 0:
                return None
        line = self._pending[:end]
        del self._pending[: end + 1]
        try:
            message = json.loads(line)
        except (ValueError, RecursionError) as error:
            raise ChannelError("not JSON") from error
        if not isinstance(message, dict):
            raise ChannelError("not an object")
        return message

    def wait(self) -> Message:
        while (message := self.receive()) is None:
            pass
        return message

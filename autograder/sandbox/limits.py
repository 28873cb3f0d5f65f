"""What one notebook may use."""

from dataclasses import dataclass

THREADS = 64
FILES = 2000
CELL_TEXT = 20_000  # characters
CELL_OUTPUTS = 40
NOTEBOOK_PICTURES = 12 * 2**20  # bytes, as base64


@dataclass(frozen=True)
class Limits:
    seconds: float = 30
    """Processor time for one cell or question. Unlike the clock, it does not depend on the machine's load."""
    memory_mb: int = 2048
    disk_mb: int = 200

    @property
    def clock_seconds(self) -> float:
        """For a cell that sleeps or waits, and so uses no processor time."""
        return 4 * self.seconds

    @property
    def notebook_seconds(self) -> float:
        return max(20 * self.seconds, 600)

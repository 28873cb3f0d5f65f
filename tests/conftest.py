import json
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def gstat():
    """What R's gstat returns; reference/README.md describes each key."""
    return json.loads((Path(__file__).parent / "reference" / "gstat.json").read_text(encoding="utf-8"))

"""Put the book's sources and the exercises in the wheel. An editable install reads them where they are."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class MaterialHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            # Importing the package would need NumPy, which a build does not have.
            course = runpy.run_path(str(Path(self.root, "geostat_edu", "_course.py")))
            build_data["force_include"] |= {str(path): name for name, path in course["material"]().items()}

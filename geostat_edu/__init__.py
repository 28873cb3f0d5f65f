"""A small geostatistics engine, written to be read."""

from . import data, processes, support, transitive  # noqa: F401
from .interpolation import *
from .kriging import *
from .models import *
from .optimisation import *
from .propagation import *
from .simulation import *
from .targets import *
from .validation import *
from .variography import *

__version__ = "0.1.0"

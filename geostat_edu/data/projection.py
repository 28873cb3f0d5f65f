"""Degrees to metres and back: by a formula that a student can check, and by PROJ for files."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._extras import require

EARTH_RADIUS = 6_371_000.0
"""The Earth's mean radius in metres."""

_METRES_PER_DEGREE = EARTH_RADIUS * np.pi / 180


def wrap_longitude(degrees: ArrayLike) -> NDArray[np.float64]:
    """The same angle between -180 and 180."""
    angle = np.asarray(degrees, dtype=float)
    return angle - 360 * np.round(angle / 360)


def _as_pairs(points: ArrayLike) -> NDArray[np.float64]:
    pairs = np.asarray(points, dtype=float)
    if pairs.shape[-1:] != (2,):
        raise ValueError(f"Give two coordinates a site, in an array of shape (n, 2), not {pairs.shape}.")
    return pairs


def _as_degrees(points: ArrayLike) -> NDArray[np.float64]:
    pairs = _as_pairs(points)
    if not (np.all(np.abs(pairs[..., 0]) <= 360) and np.all(np.abs(pairs[..., 1]) <= 90)):
        raise ValueError(
            "Each site must be (longitude, latitude) in degrees, with the latitude between -90 and 90. "
            "Are the columns swapped, or already in metres?"
        )
    return pairs


@dataclass(frozen=True)
class LocalProjection:
    """Metres east and north of an origin (λ₀, φ₀), on a sphere of radius R. With angles in radians,

        x = R cos(φ₀) (λ - λ₀),    y = R (φ - φ₀).

    A degree of longitude is taken to be as long everywhere as at the origin. At 45° that is wrong by about
    0.16 % for every 10 km north or south, on top of up to 0.6 % for taking the Earth to be a sphere.
    `read_survey` uses `AzimuthalProjection`, which also serves wide and polar surveys.

    >>> projection = LocalProjection(longitude=10, latitude=60)
    >>> projection.to_metres([[11, 60], [10, 61]]).round()
    array([[ 55597.,      0.],
           [     0., 111195.]])
    """

    longitude: float
    latitude: float

    def __post_init__(self) -> None:
        _as_degrees([self.longitude, self.latitude])

    @classmethod
    def around(cls, degrees: ArrayLike) -> "LocalProjection":
        """The projection about the mean of (longitude, latitude) sites, which may straddle the date line."""
        longitude, latitude = _as_degrees(degrees).reshape(-1, 2).T
        if not len(longitude):
            raise ValueError("A projection needs at least one site to be centred on.")
        unbroken = longitude[0] + wrap_longitude(longitude - longitude[0])
        centre = unbroken.mean()
        return cls(float(centre if abs(centre) <= 360 else wrap_longitude(centre)), float(latitude.mean()))

    def to_metres(self, degrees: ArrayLike) -> NDArray[np.float64]:
        """(longitude, latitude) pairs as (x, y)."""
        offsets = _as_degrees(degrees) - [self.longitude, self.latitude]
        offsets[..., 0] = wrap_longitude(offsets[..., 0])
        return offsets * self._metres_per_degree

    def to_degrees(self, metres: ArrayLike) -> NDArray[np.float64]:
        """(x, y) pairs as (longitude, latitude). Longitudes run on past ±180, so that a map has no seam."""
        return _as_pairs(metres) / self._metres_per_degree + [self.longitude, self.latitude]

    @property
    def _metres_per_degree(self) -> NDArray[np.float64]:
        return _METRES_PER_DEGREE * np.array([np.cos(np.radians(self.latitude)), 1])


@dataclass(frozen=True)
class AzimuthalProjection:
    """Metres east and north of an origin, on the WGS 84 ellipsoid: PROJ's azimuthal equidistant projection.

    Distances from the origin are true. Those across are too long by about (r/R)²/6 at a distance r from
    it: 0.1 % at 500 km. It has no trouble with the date line or the poles.
    """

    longitude: float
    latitude: float

    @classmethod
    def around(cls, degrees: ArrayLike) -> "AzimuthalProjection":
        """The projection about the centre of gravity of (longitude, latitude) sites."""
        longitude, latitude = np.radians(_as_degrees(degrees).reshape(-1, 2).T)
        equatorial = np.mean(np.cos(latitude) * np.exp(1j * longitude))
        centre = np.degrees([np.angle(equatorial), np.arctan2(np.sin(latitude).mean(), abs(equatorial))])
        # Rounded, so that the order of the rows does not move the origin.
        return cls(*centre.round(6).tolist())

    def to_metres(self, degrees: ArrayLike) -> NDArray[np.float64]:
        """(longitude, latitude) pairs as (x, y)."""
        return self._project(_as_degrees(degrees), inverse=False)

    def to_degrees(self, metres: ArrayLike) -> NDArray[np.float64]:
        """(x, y) pairs as (longitude, latitude), with longitudes between -180 and 180."""
        return self._project(_as_pairs(metres), inverse=True)

    def _project(self, pairs: NDArray[np.float64], inverse: bool) -> NDArray[np.float64]:
        require("files", "pyproj", purpose="Projecting longitude and latitude")
        from pyproj import Proj

        projection = Proj(proj="aeqd", lon_0=self.longitude, lat_0=self.latitude, ellps="WGS84")
        return np.stack(projection(pairs[..., 0], pairs[..., 1], inverse=inverse), axis=-1)

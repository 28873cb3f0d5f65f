"""How large one kriging system may be."""

MOST_DATA = 10_000  # Γ then takes 0.8 GB, and solving takes three such arrays

_USE_NEIGHBOURS = "Krige each target from its nearest sites, with neighbours=32 for instance."


def require_room(count: int, remedy: str = _USE_NEIGHBOURS) -> None:
    if count > MOST_DATA:
        raise ValueError(
            f"One kriging system of {count:,} data needs about {24e-9 * count**2:,.0f} GB, and the limit is "
            f"{MOST_DATA:,} data. {remedy}"
        )

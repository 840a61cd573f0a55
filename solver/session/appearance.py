"""How the model is drawn: choices that change no number."""

from dataclasses import dataclass

from ..model.renaming import rename_keys

# Okabe and Ito's colours, then Paul Tol's: both sets are made for colour-blind readers.
PALETTE = (
    "#0072b2", "#e69f00", "#d55e00", "#cc79a7", "#009e73", "#56b4e9",
    "#882255", "#999933", "#7b6fd0", "#44aa99", "#aa4499", "#888888",
)  # fmt: skip


@dataclass(frozen=True)
class Appearance:
    # (compartment, "#rrggbb") where the user picked one.
    colours: tuple[tuple[str, str], ...] = ()
    # (compartment, (x, y)) of each box of the flow diagram that the user moved.
    places: tuple[tuple[str, tuple[float, float]], ...] = ()

    def colours_of(self, names: tuple[str, ...]) -> dict[str, str]:
        picked = dict(self.colours)
        return {name: picked.get(name, PALETTE[i % len(PALETTE)]) for i, name in enumerate(names)}

    def renamed(self, old: str, new: str) -> "Appearance":
        return Appearance(rename_keys(self.colours, old, new), rename_keys(self.places, old, new))

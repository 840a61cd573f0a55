"""Light and dark, and the few colours that a palette does not name."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

THEMES = ("system", "light", "dark")

_Role = QPalette.ColorRole
# The light colour, then the dark one.
_COLOURS = {
    (_Role.Window,): ("#f3f4f6", "#26282c"),
    (_Role.Base, _Role.ToolTipBase): ("#ffffff", "#1b1c1f"),
    (_Role.AlternateBase,): ("#f6f7f9", "#222428"),
    (_Role.Button,): ("#f7f8fa", "#33363b"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1d2127", "#e3e5e8"),
    (_Role.PlaceholderText,): ("#687080", "#979ea9"),
    (_Role.Highlight, _Role.Accent): ("#1f6fc2", "#3d86d4"),
    (_Role.HighlightedText, _Role.BrightText): ("#ffffff", "#ffffff"),
    (_Role.Link, _Role.LinkVisited): ("#1a62ad", "#78b4f5"),
    (_Role.Light,): ("#ffffff", "#484c53"),
    (_Role.Midlight,): ("#e4e6ea", "#393c42"),
    (_Role.Mid,): ("#c6cad1", "#4a4e56"),
    (_Role.Dark,): ("#9da3ad", "#141517"),
    (_Role.Shadow,): ("#6b717b", "#0b0b0c"),
}


def apply_theme(theme: str) -> None:
    hints = QApplication.styleHints()
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    # This also turns the title bar, where the platform lets it.
    hints.setColorScheme(schemes.get(theme, Qt.ColorScheme.Unknown))
    dark = schemes.get(theme, hints.colorScheme()) == Qt.ColorScheme.Dark
    palette = QPalette()
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    faded = blend(palette.text().color(), palette.window().color(), 0.4)
    inks = (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.PlaceholderText)
    for role in (*inks, _Role.Highlight, _Role.Accent):
        palette.setColor(QPalette.ColorGroup.Disabled, role, faded)
    QApplication.setPalette(palette)
    # Fusion outlines a check box in a darker window colour, which on dark cannot be seen.
    header = QPalette(palette)
    if dark:
        palette.setColor(_Role.Window, QColor("#8f95a0"))
    outlined = ("QCheckBox", "QRadioButton", "QListView", "QTableView", "QProgressBar", "QMenu")
    for widget_class in outlined:
        QApplication.setPalette(palette, widget_class)  # type: ignore[arg-type]
    # A header would fill its empty part with its table's colour. Qt passes over a mere copy of the
    # application's palette, so this one differs in a role that no header uses.
    header.setColor(_Role.ToolTipBase, header.window().color())
    QApplication.setPalette(header, "QHeaderView")  # type: ignore[arg-type]


def is_dark(palette: QPalette) -> bool:
    return palette.base().color().lightness() < 128


def blend(colour: QColor, background: QColor, share: float) -> QColor:
    """`share` of `colour` over `background`. Qt draws an opaque line faster than a sheer one."""
    front, back = ((c.red(), c.green(), c.blue()) for c in (colour, background))
    red, green, blue = (round(b + share * (f - b)) for f, b in zip(front, back, strict=True))
    return QColor(red, green, blue)


def problem_colour(palette: QPalette) -> QColor:
    return QColor("#ff8f85" if is_dark(palette) else "#b3261e")


def warning_colour(palette: QPalette) -> QColor:
    return QColor("#f0c060" if is_dark(palette) else "#8a5a00")


def legible(colour: str | QColor, palette: QPalette) -> QColor:
    """A compartment's colour, lightened where it would sink into a dark background."""
    shown = QColor(colour)
    if is_dark(palette) and shown.lightnessF() < 0.44:
        shown.setHslF(shown.hslHueF(), min(shown.hslSaturationF(), 0.7), 0.44)
    return shown

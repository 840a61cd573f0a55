"""The order of the Tab key. Left to Qt, a panel that is built late comes after all others."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget


def move_focus(window: QWidget, panes: Sequence[QWidget], forward: bool) -> bool:
    """Pane by pane, and within one in Qt's order. False if the focus is on none of the stops."""
    chain, widget = [], window.nextInFocusChain()
    while widget and widget is not window:
        takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        if takes_tab and widget.isVisible() and widget.isEnabled():
            chain.append(widget)
        widget = widget.nextInFocusChain()
    stops = [stop for pane in panes for stop in chain if pane.isAncestorOf(stop)]
    if (focus := window.focusWidget()) not in stops:
        return False
    reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
    # Without this, the style draws no focus ring.
    window.setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    stops[(stops.index(focus) + (1 if forward else -1)) % len(stops)].setFocus(reason)
    return True

"""The document that the window edits and a `.epiterate` file holds."""

from dataclasses import dataclass, replace

from ..model.renaming import rename_in_text
from ..settings import Settings
from .analysis import AnalysisChoices
from .appearance import Appearance
from .comparison import Comparison
from .observations import Observations
from .view import View


@dataclass(frozen=True)
class Session:
    """The model is kept as typed, so that a half-written equation is saved and undone too."""

    text: str = ""
    settings: Settings = Settings()
    appearance: Appearance = Appearance()
    view: View = View()
    comparison: Comparison = Comparison()
    analysis: AnalysisChoices = AnalysisChoices()
    observations: Observations = Observations()

    def renamed(self, old: str, new: str) -> "Session":
        """The session with a compartment or parameter renamed everywhere."""
        return replace(
            self,
            text=rename_in_text(self.text, old, new),
            settings=self.settings.renamed(old, new),
            appearance=self.appearance.renamed(old, new),
            view=self.view.renamed(old, new),
            comparison=self.comparison.renamed(old, new),
            analysis=self.analysis.renamed(old, new),
            observations=self.observations.renamed(old, new),
        )

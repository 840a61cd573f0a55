"""What a report is about, and how a part of it may fail without failing the rest."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from ..compare.runs import in_session
from ..model.model import Model
from ..notation.blocks import paragraph
from ..problems import InputError
from ..progress import Progress, Watcher
from ..session.session import Session
from ..settings import Settings
from .choices import ReportChoices
from .description import Content


@dataclass(frozen=True)
class Subject:
    session: Session
    model: Model
    choices: ReportChoices
    watch: Watcher
    gaps: list[str] = field(default_factory=list)

    @property
    def runs(self) -> tuple[Settings, ...]:
        """The pinned runs and the session's own, each once."""
        settings = self.session.settings
        runs = (in_session(run, settings) for run in (*self.session.comparison.runs, settings))
        return tuple(dict.fromkeys(replace(run, symbols=settings.symbols) for run in runs))

    def attempt(self, part: str, make: Callable[[], Iterable[Content]]) -> list[Content]:
        """As much of the part as can be made, then a sentence on why the rest cannot."""
        self.watch(Progress(f"Writing the report: {part[0].lower()}{part[1:]}"))
        made: list[Content] = []
        try:
            made.extend(make())
        except InputError as problem:
            reason = problem.advice
        except (ArithmeticError, LookupError, MemoryError, RuntimeError, ValueError) as error:
            reason = f"The computation failed ({type(error).__name__}: {str(error)[:200]})."
        else:
            return made
        self.gaps.append(f"{part} could not be {'completed' if made else 'made'}. {reason}")
        return [*made, paragraph(self.gaps[-1], warning=True)]

    def quietly(self, progress: Progress) -> None:
        """A watcher that passes on no partial result."""
        self.watch(replace(progress, partial=None))

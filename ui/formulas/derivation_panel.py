"""The Derivation tab: how the iterate on show comes about."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Slot

from solver.notation.blocks import Block

from ..bench import Bench
from ..typeset.blocks_view import BlocksView
from .formula_tab import FormulaTab, Request

_KEPT_STEPS = 20


class DerivationPanel(FormulaTab):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.view = BlocksView()
        self.view.setAccessibleName("Derivation")
        self.view.setFrameShape(BlocksView.Shape.NoFrame)
        self.column.addWidget(self.view, 1)
        # Recent answers, so that stepping back needs no new one.
        self._answers: list[tuple[Request, Sequence[Block]]] = []
        self.job.finished.connect(self._take_blocks)

    def request(self) -> Request | None:
        request = super().request()
        return request and replace(request, step=self.bench.solution.step)

    def ask(self, request: Request) -> None:
        if self._answer() is None:
            target = "solver.derivation.derivation:derivation"
            self.job.start(target, request.model, request.settings, request.step, request.stage)

    def draw(self) -> None:
        blocks, model = self._answer(), self.bench.document.model
        if self._answers and (model is None or model.names != self._answers[-1][0].model.names):
            self._answers.clear()
        shown = () if self.problem or not self._answers else self.view.blocks
        if (shown := shown if blocks is None else blocks) is not self.view.blocks:
            self.view.set_blocks(shown)
        self.view.set_dimmed(blocks is None)

    def _answer(self) -> Sequence[Block] | None:
        return next((blocks for asked, blocks in self._answers if asked == self.wanted), None)

    @Slot(object)
    def _take_blocks(self, blocks: Sequence[Block]) -> None:
        if self.wanted:
            self._answers = [*self._answers[-_KEPT_STEPS:], (self.wanted, blocks)]
            self.refresh()

"""Records docs/stepping.gif from the real window: `uv run python -m scripts.record_stepping`."""

import io
from dataclasses import replace
from fractions import Fraction

from PIL import Image
from PySide6.QtCore import QBuffer
from PySide6.QtWidgets import QApplication, QWidget

from benchmarks.window_runs import Run
from ui.work.workers import Workers


def picture_of(window: QWidget) -> Image.Image:
    buffer = QBuffer()
    window.grab().save(buffer, "PNG")
    return Image.open(io.BytesIO(bytes(buffer.data().data()))).convert("RGB")


def record(run: Run) -> list[Image.Image]:
    session = run.window.bench.document.session
    settings, view = replace(session.settings, until=Fraction(15)), replace(session.view, step=0)
    run.window.filing.adopt(replace(session, settings=settings, view=view), "seiqr-2021")
    run.window.resize(1280, 760)
    frames = []
    for step in range(settings.iterations + 1):
        run.settle()
        run.solution.go_to(step)
        run.settle()
        frames.append(picture_of(run.window))
    return frames


if __name__ == "__main__":
    application, workers = QApplication([]), Workers()
    try:
        frames = record(Run(application, workers))
    finally:
        workers.close()
    # Iterate 2 comes first, for readers that show only one frame.
    first, *others = (frame.quantize(255) for frame in frames[2:] + frames[:2])
    first.save("docs/stepping.gif", save_all=True, append_images=others, duration=1500, loop=0)

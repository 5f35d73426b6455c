"""Algorithms run one after another, in the background."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtCore import QCoreApplication, QEventLoop, QTimer

# An algorithm's name, and its parameters.
Step = tuple[str, dict[str, Any]]


class _Feedback(QgsProcessingFeedback):
    """Keeps the last thing said, and any errors."""

    def __init__(self) -> None:
        super().__init__(False)
        self.said = ""
        self.errors: list[str] = []

    def pushInfo(self, text: str) -> None:
        self.said = text

    def reportError(self, text: str, fatalError: bool = False) -> None:
        self.errors.append(text)


class Steps:
    """Starts at once, and ends by calling ``done`` with the last message, or ``failed``.

    Neither is called if the user cancels.
    """

    def __init__(
        self, steps: list[Step], done: Callable[[str], None], failed: Callable[[str], None]
    ) -> None:
        self._left, self._done, self._failed = list(steps), done, failed
        self._context, self._feedback = QgsProcessingContext(), _Feedback()
        self._task: QgsProcessingAlgRunnerTask | None = None
        self.running = True
        self._next(True)

    def _executed(self, succeeded: bool) -> None:
        self._task = None
        QTimer.singleShot(0, lambda: self._next(succeeded))  # once the task manager has let go

    def _next(self, succeeded: bool) -> None:
        stopped = self._feedback.isCanceled()
        self.running = succeeded and bool(self._left) and not stopped
        if self.running:
            name, parameters = self._left.pop(0)
            algorithm = QgsApplication.processingRegistry().algorithmById(f"tectoscope:{name}")
            self._task = QgsProcessingAlgRunnerTask(
                algorithm, parameters, self._context, self._feedback
            )
            self._task.executed.connect(self._executed)
            QgsApplication.taskManager().addTask(self._task)
        elif not stopped:
            self._context.temporaryLayerStore().removeAllMapLayers()  # closes the files
            if succeeded:
                self._done(self._feedback.said)
            else:
                self._failed("\n".join(self._feedback.errors))

    def abandon(self) -> None:
        """Cancel, and wait: the task must not outlive its context, or the plugin's modules."""
        self._feedback.cancel()
        if self._task:
            self._task.cancel()
        while self._task:
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents, 50)

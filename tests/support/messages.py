"""Collecting what the core tells its user."""

from tectoscope.core.progress import Progress


class Messages:
    def __init__(self):
        self.warnings, self.notes, self.fractions = [], [], []
        self.progress = Progress(
            self.fractions.append, warn=self.warnings.append, info=self.notes.append
        )

    @property
    def warned(self):
        return "\n".join(self.warnings)

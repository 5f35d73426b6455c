"""What a user does, for scripts that run inside the QGIS desktop."""

import faulthandler
import importlib
import json
import os
import sys
import time
import traceback
from pathlib import Path

from qgis import utils
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QApplication, QMenu, QMessageBox

FOLDER = Path(os.environ["TECTOSCOPE_TEST_FOLDER"])


def start(module):
    def finish(seen):
        (FOLDER / "seen.json").write_text(json.dumps(seen))
        os._exit(0)

    def fail(*error):
        finish({"error": "".join(traceback.format_exception(*error))})

    def main():
        faulthandler.enable(sys.__stderr__)
        sys.excepthook = fail  # QGIS's own would wait in a dialog
        utils.iface.mainWindow().setGeometry(0, 0, 1500, 1000)
        steps = vars(importlib.import_module(module)).items()
        finish({name[4:]: step() for name, step in list(steps) if name.startswith("see_")})

    QTimer.singleShot(300, main)


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_for(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        pause(50)
    pause(100)


def photograph(name, widget=None):
    pause(300)
    wait_for(lambda: not utils.iface.mapCanvas().isDrawing())
    (widget or utils.iface.mainWindow()).grab().save(str(FOLDER / f"{name}.png"))


def our_menu():
    return utils.iface.mainWindow().findChild(QMenu, "tectoscope_menu")


def choose(*path):
    """Click an entry of our menu."""
    menu = our_menu()
    for text in path:
        (action,) = (action for action in menu.actions() if action.text() == text)
        menu = action.menu()
    action.trigger()


class Answering:
    """Presses the first of some buttons in each message box that opens, and keeps their texts."""

    def __init__(self, *buttons):
        self.texts, self._buttons, self._timer = [], buttons, QTimer()
        self._timer.timeout.connect(self._look)

    def __enter__(self):
        self._timer.start(100)
        return self

    def __exit__(self, *error):
        self._timer.stop()

    def _look(self):
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            self.texts.append(box.text())
            box.grab().save(str(FOLDER / f"message_{self._buttons[0]}_{len(self.texts)}.png"))
            kinds = (getattr(QMessageBox.StandardButton, name) for name in (*self._buttons, "Ok"))
            next(filter(None, map(box.button, kinds))).click()


def layer_named(name):
    return QgsProject.instance().mapLayersByName(name)[0]


def described(layers):
    return {
        layer.name(): [layer.featureCount(), layer.renderer() and layer.renderer().type()]
        for layer in layers
    }

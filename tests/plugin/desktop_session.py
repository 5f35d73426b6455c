"""Runs inside the QGIS desktop: each algorithm through its own dialog, as a user would."""

import json
import os
import traceback
from pathlib import Path

import processing
from qgis import utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer

FOLDER = Path(os.environ["TECTOSCOPE_TEST_FOLDER"])


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def through_dialog(name, source=None):
    """Press Run with the dialog's defaults; return the layers that were added to the project."""
    project, finished = QgsProject.instance(), []
    before = set(project.mapLayers())
    parameters = {"INPUT": project.mapLayersByName(source)[0].id()} if source else {}
    dialog = processing.createAlgorithmDialog(f"tectoscope:{name}", parameters)
    dialog.algorithmFinished.connect(lambda *_: finished.append(True))
    dialog.show()
    pause(200)
    dialog.grab().save(str(FOLDER / f"{name}.png"))
    dialog.runButton().click()
    for _ in range(1200):
        if finished:
            break
        pause(100)
    pause(200)
    dialog.close()
    added = [layer for key, layer in project.mapLayers().items() if key not in before]
    return {
        layer.name(): [layer.featureCount(), layer.renderer() and layer.renderer().type()]
        for layer in added
    }


def main():
    seen = {}
    try:
        seen["example_data"] = through_dialog("example_data")
        for name in ("decluster", "faults", "ace", "stress"):
            seen[name] = through_dialog(name, "Example earthquakes")
        seen["bingham"] = through_dialog("bingham", "Example dikes")
        utils.iface.mapCanvas().zoomToFullExtent()
        pause(1500)
        utils.iface.mainWindow().grab().save(str(FOLDER / "desktop.png"))
        utils.unloadPlugin("tectoscope")
        seen["unloaded"] = QgsApplication.processingRegistry().providerById("tectoscope") is None
    except Exception:
        seen["error"] = traceback.format_exc()
    (FOLDER / "seen.json").write_text(json.dumps(seen))
    os._exit(0)


QTimer.singleShot(500, main)

"""Runs inside the QGIS desktop, in a profile without the plugin."""

import os
import sys

import processing
import pyplugin_installer
from qgis import utils
from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QDialog, QTextBrowser

from support.user import Answering, choose, our_menu, pause, photograph, wait_for


def see_installing():
    assert our_menu() is None
    with Answering("Yes"):
        pyplugin_installer.instance().installFromZipFile(os.environ["TECTOSCOPE_TEST_ZIP"])
    photograph("installed")
    return [os.path.realpath(sys.modules["tectoscope"].__file__), our_menu() is not None]


def see_main_job():
    events = processing.run("tectoscope:example_data", {"OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT"]
    processing.runAndLoadResults(
        "tectoscope:decluster", {"INPUT": events, "OUTPUT": "TEMPORARY_OUTPUT"}
    )
    photograph("declustered")
    layers = QgsProject.instance().mapLayers().values()
    return {layer.name(): layer.renderer().type() for layer in layers}


def see_manual():
    choose("Manual")
    window = utils.iface.mainWindow().findChild(QDialog, "tectoscope_manual")
    window.close()
    return "background seismicity" in " ".join(window.findChild(QTextBrowser).toPlainText().split())


def see_packages():
    with Answering("No") as refusing:
        choose("Install missing packages")
        pause(3000)
    with Answering("Yes") as agreeing:
        choose("Install missing packages")
        wait_for(lambda: agreeing.texts[1:], 60)
    return [refusing.texts, agreeing.texts]

"""From the file for Qt Linguist to a translated toolbox."""

import json
import shutil
import subprocess
from xml.etree import ElementTree

from support.headless import ROOT, Profile


def test_every_text_of_a_dialog_can_be_translated(tmp_path):
    profile = Profile(tmp_path / "profile", name=None)
    copy = profile.plugins / "tectoscope"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "tests", "__pycache__"))
    generate, path = [copy / "scripts/generate", "translation", "de"], "i18n/tectoscope_de.ts"
    subprocess.run(generate, check=True)
    tree = ElementTree.parse(copy / "resources" / path)
    assert "Open example project" in {source.text for source in tree.iter("source")}
    for message in tree.iter("message"):
        message.find("translation").clear()
        message.find("translation").text = f"ä {message.findtext('source')}"
    tree.write(copy / "resources" / path, encoding="utf-8")
    subprocess.run(generate, check=True)  # which must keep them
    subprocess.run(["/usr/lib/qt5/bin/lrelease", copy / "resources" / path], check=True)

    profile.enable("tectoscope")
    (settings,) = profile.folder.glob("profiles/default/QGIS/QGIS*.ini")
    with settings.open("a") as stream:
        stream.write("\n[locale]\noverrideFlag=true\nuserLocale=de_CH\n")
    for name in ("stress", "fault_stress"):
        about = json.loads(profile.call("help", f"tectoscope:{name}", "--json").stdout)
        details, parameters = about["algorithm_details"], about["parameters"].values()
        texts = [details["name"], details["group"], *details["tags"][:2]]
        texts += [parameter[key] for parameter in parameters for key in ("description", "help")]
        assert [text for text in texts if not text.startswith("ä ")] == []

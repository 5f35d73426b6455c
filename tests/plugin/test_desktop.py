"""The real desktop, under Xvfb."""

import json
import subprocess
from pathlib import Path

from support.headless import Profile


def test_each_dialog_runs_with_its_defaults_and_adds_styled_layers(tmp_path):
    profile = Profile(tmp_path / "profile")
    script = Path(__file__).with_name("desktop_session.py")
    environment = {
        **profile.environment,
        "QT_QPA_PLATFORM": "xcb",
        "TECTOSCOPE_TEST_FOLDER": str(tmp_path),
    }
    # The start page would otherwise fetch news, and plugin updates, from the network.
    settings = tmp_path / "global.ini"
    settings.write_text(
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n"
        "[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
        "plugin_installer\\checkOnStart=false\n"
        "[plugin-manager]\nautomatically-check-for-updates=false\n"
    )
    command = [
        "qgis",
        "--nologo",
        "--noversioncheck",
        "--profiles-path",
        profile.folder,
        "--globalsettingsfile",
        settings,
        "--code",
        script,
    ]
    process = subprocess.run(
        ["xvfb-run", "-a", "-s", "-screen 0 1500x1000x24", *command],
        env=environment,
        capture_output=True,
        text=True,
        timeout=400,
    )
    assert (tmp_path / "seen.json").exists(), process.stderr
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert seen.pop("error", None) is None
    assert seen.pop("unloaded")
    assert {name: set(layers) for name, layers in seen.items()} == {
        "example_data": {"Example earthquakes", "Example dikes", "True faults", "True stresses"},
        "decluster": {"Classified events", "Declustered catalogue"},
        "faults": {"Events by fault", "Faults", "Fault traces"},
        "ace": {"Classified mechanisms", "Clusters of nodal planes"},
        "stress": {"Stress"},
        "bingham": {"Classified fractures", "Sets and their stress"},
    }
    for layers in seen.values():
        for name, (count, renderer) in layers.items():
            assert count > 0
            assert renderer == "categorizedSymbol" or name == "Clusters of nodal planes"

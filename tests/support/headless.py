"""Running qgis_process in a private profile."""

import json
import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# pip then looks nowhere, as if there were no network.
NO_INDEX = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": "", "PIP_CONFIG_FILE": os.devnull}


def lacking(folder, *packages):
    """Return the environment in which these packages cannot be imported."""
    (folder / "lacking").mkdir()
    for package in packages:
        (folder / f"lacking/{package}.py").write_text("raise ImportError('not installed')")
    return {"PYTHONPATH": str(folder / "lacking")}


class Profile:
    """A profile with the checkout enabled under the folder name ``name``, unless that is None."""

    program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")

    def __init__(self, folder, name="tectoscope"):
        self.folder, self.plugins = folder, folder / "profiles/default/python/plugins"
        self.plugins.mkdir(parents=True)
        self.environment = {
            **os.environ,
            **dict.fromkeys(["HOME", "XDG_RUNTIME_DIR", "QGIS_CUSTOM_CONFIG_PATH"], str(folder)),
            "PATH": "/usr/bin:/bin",
            "QT_QPA_PLATFORM": "offscreen",
        }
        if name:
            (self.plugins / name).symlink_to(ROOT)
            self.enable(name)

    def enable(self, name):
        assert self.call("plugins", "enable", name).returncode == 0

    def call(self, *arguments, **environment):
        return subprocess.run(
            [self.program, *arguments], env={**self.environment, **environment},
            capture_output=True, text=True, timeout=600,
        )  # fmt: skip

    def attempt(self, algorithm, environment=None, **parameters):
        pairs = [f"{name}={value}" for name, value in parameters.items()]
        return self.call(
            "run", f"tectoscope:{algorithm}", "--json", "--", *pairs, **environment or {}
        )

    def run(self, algorithm, environment=None, **parameters):
        """Return the results, with the warnings under "warnings"."""
        process = self.attempt(algorithm, environment, **parameters)
        assert process.returncode == 0, process.stderr
        answer = json.loads(process.stdout)
        return {**answer["results"], "warnings": "\n".join(answer["log"].get("warning", []))}

"""Running qgis_process in a private profile."""

import json
import os
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Profile:
    """A profile with the checkout installed and enabled under the folder name ``name``."""

    program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")

    def __init__(self, folder, name="tectoscope"):
        plugins = folder / "profiles/default/python/plugins"
        plugins.mkdir(parents=True)
        (plugins / name).symlink_to(ROOT)
        self.folder = folder
        self.environment = {
            **os.environ,
            **dict.fromkeys(["HOME", "XDG_RUNTIME_DIR", "QGIS_CUSTOM_CONFIG_PATH"], str(folder)),
            "PATH": "/usr/bin:/bin",
            "QT_QPA_PLATFORM": "offscreen",
        }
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

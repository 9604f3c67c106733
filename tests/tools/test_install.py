"""The wheel, installed with pipx outside the checkout, and the example of a CI job."""

import json
import os
import shutil
import sys
from tempfile import TemporaryDirectory

import yaml

from .case import EXAMPLES, ROOT, Case


class Wheel(Case):
    def test_the_ci_job_installs_the_wheel_and_fails_on_the_bug(self) -> None:
        shutil.copytree(EXAMPLES / "tutorial", self.folder, dirs_exist_ok=True)
        self.command(ROOT / "scripts/wheel", "tools")
        workflow = yaml.safe_load((EXAMPLES / "ci/farreach.yml").read_text())
        steps = workflow["jobs"]["verify"]["steps"]
        install, verify = (step["run"] for step in steps if "run" in step)
        (sarif,) = (step["with"]["sarif_file"] for step in steps if "sarif" in step.get("uses", ""))

        # pipx takes no home whose name has a space.
        home = self.enterContext(TemporaryDirectory())
        path = os.pathsep.join([f"{home}/bin", os.path.dirname(sys.executable), os.defpath])
        shell = ["env", "-u", "PYTHONPATH", f"PATH={path}", f"PIPX_HOME={home}"]
        shell += [f"PIPX_BIN_DIR={home}/bin", f"PIPX_MAN_DIR={home}/man", "sh", "-c"]
        self.command(*shell, install)
        self.command(*shell, verify, status=10)
        (result,) = json.loads((self.folder / sarif).read_text())["runs"][0]["results"]
        self.assertEqual(result["ruleId"], "unreach-call")

        loaded = self.command(*shell, "LD_DEBUG=libs farreach --version 2>&1")
        self.assertRegex(loaded, f"calling init: {home}/.*/z3/lib/libz3")

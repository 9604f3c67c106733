"""Drives Chromium through its DevTools protocol, over a pair of pipes."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any, Self

FLAGS = """
    --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --window-size=1300,900 --remote-debugging-pipe
"""
KEY_CODES = {"ArrowLeft": 37, "ArrowRight": 39}


class Browser:
    """One tab, which shows a file."""

    def __init__(self, page: Path, profile: Path) -> None:
        # Chromium has no sandbox for root. It takes commands on descriptor 3, and answers on 4.
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        start = 'exec chromium "$@" 3<&0 4>&1 < /dev/null > /dev/null 2>&1'
        self.process = subprocess.Popen(
            ["sh", "-c", start, "sh", *FLAGS.split(), *sandbox, f"--user-data-dir={profile}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.session: dict[str, str] = {}
        self.commands = 0
        tab = self.send("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.send("Target.attachToTarget", targetId=tab, flatten=True)
        self.send("Page.navigate", url=page.as_uri())
        while self.evaluate("location.protocol + document.readyState") != "file:complete":
            pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.session = {}
        self.send("Browser.close")
        self.process.communicate()

    def send(self, method: str, **parameters: object) -> dict[str, Any]:
        assert self.process.stdin and self.process.stdout
        self.commands += 1
        command = {"id": self.commands, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(command).encode() + b"\0")
        self.process.stdin.flush()
        while True:
            text = bytearray()
            while (byte := self.process.stdout.read(1)) not in (b"\0", b""):
                text += byte
            answer = json.loads(text)
            if answer.get("id") == self.commands:
                return dict(answer.get("result", {}))

    def evaluate(self, script: str) -> object:
        answer = self.send("Runtime.evaluate", expression=script, returnByValue=True)
        return answer.get("result", {}).get("value")

    def texts(self, selector: str) -> list[str]:
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        texts = self.evaluate(f"{found}.map((element) => element.textContent)")
        assert isinstance(texts, list)
        return texts

    def click(self, selector: str) -> None:
        """With the mouse, so the element has to be visible and on top."""
        middle = self.evaluate(f"""{{
            const element = document.querySelector({json.dumps(selector)});
            element.scrollIntoView({{block: "center"}});
            const box = element.getBoundingClientRect();
            ({{x: box.x + box.width / 2, y: box.y + box.height / 2}})
        }}""")
        assert isinstance(middle, dict), selector
        for kind in "mousePressed", "mouseReleased":
            self.send("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **middle)

    def press(self, key: str) -> None:
        self.send(
            "Input.dispatchKeyEvent", type="keyDown", key=key, windowsVirtualKeyCode=KEY_CODES[key]
        )

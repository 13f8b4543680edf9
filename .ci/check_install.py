"""Installs outagelab outside the checkout, and runs its demo there, dashboard included.

    .venv/bin/python .ci/check_install.py [WHEEL or GIT_URL]

With no argument it builds the wheel. It needs Chromium on the PATH.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
PAGE_WAIT_MS = 180_000


def build_wheel(folder: Path) -> str:
    command = [sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "-w", folder, ROOT]
    subprocess.run(command, check=True)
    return str(next(folder.glob("outagelab-*.whl")))


def install(requirement: str, folder: Path) -> Path:
    """A new environment with nothing but what the package declares. Returns its command."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    pip = [sys.executable, "-m", "pip", "--python", folder / "bin/python", "install", "--quiet"]
    subprocess.run([*pip, "--no-compile", "-c", ROOT / "constraints.txt", requirement], check=True)
    return folder / "bin/outagelab"


def read_until_address(demo: subprocess.Popen) -> str:
    for line in demo.stdout:
        print(line, end="")
        if found := re.search(r"dashboard is at (http://\S+?)\.? ", line):
            return found[1]
    sys.exit("The demo ended before its dashboard started.")


def check_dashboard(address: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page()
        page.set_default_timeout(PAGE_WAIT_MS)
        page.goto(address)
        for name in ("Overview", "Priorities", "Cost"):
            page.get_by_role("link", name=name).first.click()
            page.wait_for_url(re.compile("" if name == "Overview" else name, re.IGNORECASE))
            page.reload()
            page.locator(
                "[data-testid=stVegaLiteChart], [data-testid=stException]"
            ).first.wait_for()
            if page.get_by_test_id("stException").count():
                sys.exit(f"{name}: {page.get_by_test_id('stException').first.inner_text()}")
            print(f"The page {name} shows its charts.")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        requirement = sys.argv[1] if len(sys.argv) > 1 else build_wheel(folder)
        command = [install(requirement, folder / "env"), "demo", "--no-browser", "--port", "0"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as demo:
            try:
                check_dashboard(read_until_address(demo))
            finally:
                demo.terminate()


if __name__ == "__main__":
    main()

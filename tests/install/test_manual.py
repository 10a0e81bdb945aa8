"""The commands and snippets of the README and the tutorials, run from an installation."""

import math
import random
import shutil

import pytest
from conftest import ROOT, blocks


@pytest.fixture
def desk(tmp_path):
    """A folder with the one file that the manual takes its reader to have: a charging log."""
    draws = random.Random(1)
    rows = ["charger,arrival,duration_h,energy_kwh"]
    for day in range(1, 29):
        for charger in "abcde":
            arrival = f"2026-02-{day:02} {draws.randint(16, 20)}:{draws.randint(0, 59):02}"
            rows.append(f"{charger},{arrival},{draws.uniform(8, 12):.2f},{math.exp(draws.gauss(2.3, 0.3)):.1f}")
    (tmp_path / "log.csv").write_text("\n".join(rows) + "\n")
    return tmp_path


def test_the_readme(pip_user, desk):
    snippets = blocks("README.md")
    assert len(snippets) > 2
    for language, text in snippets:
        if text.startswith("./quickstart"):
            assert "failsafe" in pip_user.shell(text, ROOT).stdout
        elif text.startswith(("tools/scripts/test", "pip install")):
            # CI itself runs the one, and the other has made this installation.
            assert text in (ROOT / "docs/installing.md").read_text() or text.strip() in (ROOT / ".ci/run").read_text()
        elif language == "python":
            (desk / "readme.py").write_text(text)
            pip_user.shell("python readme.py", desk)
        else:
            pip_user.follow([(language, text)], desk)


def test_the_python_page(pip_user, desk):
    (desk / "page.py").write_text("\n".join(text for _, text in blocks("docs/python.md")))
    printed = pip_user.shell("python page.py", desk).stdout
    assert "SoftStart" in printed
    assert "EvenSplit" in printed


def test_the_plugins_page(packaged, desk):
    shutil.copy(packaged.prefix / "share/plugsim/examples/street.yaml", desk)
    printed = packaged.follow(blocks("docs/plugins.md"), desk, PLUGSIM_HOME=str(packaged.prefix))
    assert "soft-start" in printed
    assert "least-need" in printed
    assert "half-power" in printed


def test_no_section_on_installing_goes_untried():
    tried = [
        "With pip",
        "With CMake, or as a Debian package",
        "A plugin of your own",
        "The simulator in your own program",
    ]
    assert [block for heading in tried for block in blocks("docs/installing.md", heading)] == blocks(
        "docs/installing.md"
    )

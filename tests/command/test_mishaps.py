"""A full disk, an unwritable folder, a closed pipe and Ctrl-C leave earlier results whole."""

import os
import resource
import signal
import subprocess
import time

import pytest
from conftest import ACCEPTANCE, COMMAND

SCENARIO = ACCEPTANCE / "overlap.yaml"
WRITERS = {
    "run": ["run", SCENARIO, "--out", "out"],
    "compare": ["compare", SCENARIO, "--runs", 20, "--jobs", 1, "--out", "out"],
    "sweep": ["sweep", SCENARIO, "--vary", "fleet[0].count=3,4", "--runs", 5, "--jobs", 1, "--out", "out"],
    "trace": ["trace", SCENARIO, "--out", "out/day.json"],
    "new": ["new", "out/street.yaml"],
    "report": ["report", "out"],
}


def results(desk):
    """All that is in out/, but for the journal that an unfinished study resumes from."""
    kept = (path for path in (desk.folder / "out").iterdir() if path.name != "unfinished.journal")
    return {path.name: path.is_dir() or path.read_bytes() for path in kept}


@pytest.fixture(params=WRITERS)
def again(request, desk):
    """Saves results, and gives a command that would replace them."""
    words = WRITERS[request.param]
    desk.call(*(WRITERS["run"] if request.param == "report" else words))
    options = {"report": [], "new": ["--force"]}.get(request.param, ["--force", "--seed", 2])
    return [str(word) for word in [*words, *options]]


@pytest.mark.parametrize("share", [0, 0.9])
def test_a_full_disk(desk, again, share):
    before = results(desk)
    room = int(share * max(map(len, before.values())))
    done = desk.call(*again, status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert "cannot write" in done.stderr and results(desk) == before
    assert share > 0 or not (desk.folder / "out/unfinished.journal").exists()


@pytest.mark.parametrize("words", ["run", "compare", "sweep --vary seed=1,2", "risk", "capacity"])
def test_results_never_replace_an_input(desk, words):
    log = "arrival,departure,energy_kwh\n2026-01-15 18:00,2026-01-15 23:00,14\n"
    fleet = [{"sessions": desk.write("charges.csv", log), "charger_kw": 7}]
    scenario = desk.scenario(fleet=fleet, grid={"transformer_kva": 10})
    assert "is an input" in desk.call(*words.split(), scenario, "--out", ".", "--force", status=2).stderr
    assert (desk.folder / "charges.csv").read_text() == log


def test_no_file_replaces_the_one_that_it_is_made_from(desk):
    text = SCENARIO.read_text()
    for name, words in {
        "stress.yaml": "run stress.yaml --out .",
        "day.json": "trace day.json --out day.json",
        "log.csv": "new log.csv --log log.csv",
    }.items():
        desk.write(name, text)
        assert "is an input" in desk.call(*words.split(), "--force", status=2).stderr
        assert (desk.folder / name).read_text() == text


def test_an_unwritable_folder(desk, again):
    before = results(desk)
    (desk.folder / "out").chmod(0o555)
    # Root writes anywhere, unless it gives that right up.
    humbly = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
    done = subprocess.run([*humbly, COMMAND, *again], cwd=desk.folder, capture_output=True, text=True, check=False)
    (desk.folder / "out").chmod(0o755)
    if done.stderr.startswith("setpriv:"):
        pytest.skip(done.stderr)
    assert done.returncode == 2 and "cannot write in this folder" in done.stderr
    assert results(desk) == before


def test_a_closed_pipe(desk, again):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([COMMAND, *again], cwd=desk.folder, stdout=writer, stderr=writer, check=False)
    os.close(writer)
    left = results(desk)
    desk.call(*again)
    assert done.returncode == -signal.SIGPIPE and left == results(desk)


def test_results_that_cannot_be_printed_are_a_failure(desk):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = subprocess.run([COMMAND, "run", SCENARIO], stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 1 and "cannot write" in done.stderr


@pytest.mark.parametrize("verb", ["run", "compare"])
def test_ctrl_c(desk, verb):
    dawdling = """
        extern int access(const char*, int), usleep(unsigned), creat(const char*, unsigned), close(int);
        if (access("slow", 0) == 0) { close(creat("begun", 0600)); usleep(10000); }
        host->set_power_kw(agent, 1);
        host->wake_at(agent, host->now(agent) + 10000000);
    """
    scenario = desk.scenario(controllers=[desk.plugin("dawdling", dawdling)])
    words = [verb, scenario, "--plugin-dir", ".", "--out", "out", "--force"]
    desk.call(*words)
    before = results(desk)
    desk.write("slow", "")

    def as_on_a_terminal():
        os.setpgid(0, 0)
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([COMMAND, *words], cwd=desk.folder, preexec_fn=as_on_a_terminal) as running:
        while running.poll() is None and not (desk.folder / "begun").exists():
            time.sleep(0.01)
        os.killpg(running.pid, signal.SIGINT)
    assert running.returncode == -signal.SIGINT and results(desk) == before

"""The layout of the C interface: each release's fields and numbers keep their place, and each struct can grow."""

import re
import subprocess

import pytest
from conftest import ROOT

SDK = ROOT / "plugins/sdk/include"
RELEASES = sorted((ROOT / "tests/compatibility").iterdir())


def declarations(folder):
    return re.sub(r"(?s)/\*.*?\*/", "", (folder / "plugsim/abi.h").read_text())


def structs(folder):
    """The names of each struct's fields, in order."""
    return {
        name: [re.search(r"(?<=\(\*)\w+|\w+(?=(\[\d\])?$)", one)[0] for one in body.split(";")[:-1]]
        for name, body in re.findall(r"(?s)struct (\w+) \{(.*?)\}", declarations(folder))
    }


def evaluated(desk, folder, expressions):
    """What a C compiler makes of each, with that folder's header."""
    lines = "".join(f'printf("%zu\\n", (size_t)({one}));' for one in expressions)
    desk.write("layout.c", f"#include <plugsim/abi.h>\n#include <stdio.h>\nint main(void) {{ {lines} }}")
    subprocess.run(["cc", "-I", folder, "layout.c", "-o", "layout"], cwd=desk.folder, check=True)
    return dict(zip(expressions, map(int, subprocess.check_output(desk.folder / "layout").split()), strict=True))


def end_of(struct, field):
    return f"offsetof({struct}, {field}) + sizeof((({struct}*)0)->{field})"


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_nothing_of_a_release_has_moved(desk, release):
    facts = re.findall(r"(PLUGSIM_\w+) =", declarations(release))
    for struct, fields in structs(release).items():
        facts += [f"offsetof({struct}, {field})" for field in fields] + [end_of(struct, field) for field in fields]
        if fields[0] != "size":
            facts.append(f"sizeof({struct})")
    assert {"PLUGSIM_METER", "offsetof(plugsim_host, watch_meter)", "sizeof(plugsim_period)"} < set(facts)
    assert evaluated(desk, SDK, facts) == evaluated(desk, release, facts)


def test_no_struct_that_can_grow_ends_in_padding(desk):
    """A later field could hide there, and the size would not tell whether the struct has it."""
    paddings = [
        f"sizeof({struct}) - ({end_of(struct, fields[-1])})"
        for struct, fields in structs(SDK).items()
        if fields[0] == "size"
    ]
    assert set(evaluated(desk, SDK, paddings).values()) == {0}

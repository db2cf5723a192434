"""Each example of the guide and of the README's first screen prints what it is shown to print."""

import os
import re
import subprocess
from pathlib import Path

import pytest

TOP = Path(__file__).parents[2]
GUIDE = (TOP / "docs/guide.md").read_text()
README = (TOP / "README.md").read_text().replace("cargo run -q --", "viss")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page, re.S)


def steps(block):
    """Each command, with any document that it takes, and what it prints."""
    return re.findall(r"^\$ ([^\n]*<<'END'[^\n]*\n.*?^END\n|[^\n]*\n)(.*?)(?=^\$ |\Z)", block, re.S | re.M)


@pytest.mark.parametrize("page", [GUIDE, README], ids=["guide", "readme"])
def test_the_commands(page, tmp_path):
    environment = os.environ | {"PATH": f"{TOP / 'target/debug'}:{os.environ['PATH']}"}
    commands = [step for block in blocks(page, "console") for step in steps(block)]
    assert commands
    for command, shown in commands:
        options = {"cwd": tmp_path, "env": environment, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        assert subprocess.run(["bash", "-c", command], text=True, **options).stdout == shown, command


def test_the_python(capsys):
    examples = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", GUIDE, re.S)
    assert len(examples) == len(blocks(GUIDE, "python")) > 0
    for example, shown in examples:
        exec(example, {})
        assert capsys.readouterr().out == shown

#!/usr/bin/env python3
"""Fails if a crate's top-level modules import one another in a circle, or one imports from a later layer.

In a crate's root, a plain comment above some `mod` lines begins a layer. Run it at the top of the project.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path


def layers_of(root: str) -> dict[str, int]:
    """The number of each module's layer."""
    sections = re.split(r"(?m)^// .*\n(?=mod )", root)
    return {name: layer for layer, text in enumerate(sections) for name in re.findall(r"\bmod (\w+);", text)}


def heads(code: str) -> Iterator[str]:
    """What follows `crate::` in each path, also within braces."""
    for start in re.finditer(r"\bcrate::", code):
        depth, is_a_head = 0, True
        for token in re.compile(r"\w+|[{},]").finditer(code, start.end()):
            if is_a_head and token[0] not in "{},":
                yield token[0]
            depth += (token[0] == "{") - (token[0] == "}")
            is_a_head = depth == 1 and token[0] in "{,"
            if depth == 0:
                break


def faults(root: Path) -> Iterator[str]:
    layers = layers_of(root.read_text())
    exports = re.findall(r"\buse (?:crate::)?(\w+)::([^;]+);", root.read_text())
    home = {name: module for module, names in exports if module in layers for name in re.findall(r"\w+", names)}
    home |= {module: module for module in layers}
    uses: dict[str, set[str]] = {}
    for module in layers:
        files = [*root.parent.glob(f"{module}.rs"), *root.parent.glob(f"{module}/**/*.rs")]
        texts = (
            file.read_text().partition("#[cfg(test)]\nmod tests {")[0] for file in files if "test" not in file.stem
        )
        uses[module] = {home[head] for text in texts for head in heads(re.sub("//.*", "", text)) if head in home}
        uses[module].discard(module)
        yield from (
            f"{module} imports {own} from a later layer" for own in uses[module] if layers[own] > layers[module]
        )
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        yield "a circle of imports: " + " ← ".join(error.args[1])


def main() -> int:
    roots = [root for name in ("lib", "main") for root in sorted(Path("crates").glob(f"*/src/{name}.rs"))]
    found = [f"{root}: {fault}" for root in roots for fault in faults(root)]
    print("\n".join(found) or f"{len(roots)} crates import one way.")
    return int(bool(found) or not roots)


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/python3
"""Writes test/graph/leveldb-truth.txt: clang's view of the LevelDB sources in node_modules.

Needs what score-callers.py needs. Each line is a function and its calls, `name@file:line` and then
`file:line:caller`s. A line with a bare name has the other places where clang saw that name.
"""
import importlib
import json
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

sys.dont_write_bytecode = True
scorer = importlib.import_module("score-callers")

CHECKOUT = Path(__file__).resolve().parents[3]
SOURCES = CHECKOUT / "node_modules/classic-level/deps/leveldb/leveldb-1.20"
FLAGS = ["-std=c++11", "-I.", "-Iinclude", "-DLEVELDB_PLATFORM_POSIX", "-DOS_LINUX"]

with tempfile.TemporaryDirectory() as scratch:
    root = Path(shutil.copytree(SOURCES, f"{scratch}/leveldb")).resolve()
    units = [str(file) for file in sorted(root.rglob("*.cc")) if not file.stem.endswith("_test")]
    entries = [{"directory": str(root), "file": file, "arguments": ["c++", *FLAGS, file]} for file in units]
    (root / "build").mkdir()
    (root / "build/compile_commands.json").write_text(json.dumps(entries))
    definitions, calls, seen = scorer.truth(str(root))

sites = defaultdict(dict)
for target, _, file, line, caller in calls:
    sites[target][f"{file}:{line}"] = scorer.short(caller)
lines, listed = [], defaultdict(set)
for target, name, file, line in definitions:
    if target in sites:
        lines.append([f"{name}@{file}:{line}", *(":".join(site) for site in sites[target].items())])
        listed[name].update(sites[target], [f"{file}:{line}"])
others = defaultdict(list)
for name, file, line in seen:
    if name in listed and f"{file}:{line}" not in listed[name]:
        others[name].append(f"{file}:{line}")
lines += [[name, *places] for name, places in others.items()]
(CHECKOUT / "test/graph/leveldb-truth.txt").write_text("".join(" ".join(line) + "\n" for line in sorted(lines)))

#!/usr/bin/python3
"""Scores a tool's answers to "who calls this function?" against clang's view of the same code.

Usage: score-callers.py ROOT TOOL [--misses N]
  ROOT  a project with build/compile_commands.json (see ../debian-project.sh)
  TOOL  cscope, or the path of the calltree program
Needs Debian's python3-clang-19, libclang-19-dev and clang-19. The last line printed is the score.

Targets are the project's named functions and methods with at least one call that is spelled out
in the source; constructors, operators and calls that come out of a macro body are left out.
  recall     true call sites that were reported, under the right caller's name
  precision  reported sites that truly call this very function, among those that clang could
             judge. Inactive #if branches and virtual, pointer, address or macro edges are not judged.
"""
import argparse
import json
import os
import re
import shlex
import subprocess
import tempfile
from collections import defaultdict
from functools import cache
from multiprocessing import Pool

from clang import cindex
from clang.cindex import CursorKind as Kind

NAMED = {Kind.FUNCTION_DECL, Kind.CXX_METHOD, Kind.FUNCTION_TEMPLATE}
FUNCTIONS = NAMED | {Kind.CONSTRUCTOR, Kind.DESTRUCTOR, Kind.CONVERSION_FUNCTION}
IDENTIFIER = re.compile(r"[A-Za-z_]\w*$")


@cache
def source(path):
    with open(path, "rb") as file:
        return file.read()


@cache
def relative(root, path):
    path = os.path.relpath(os.path.realpath(path), root)
    return None if path.startswith(("..", "build/")) else path


def spelled(root, cursor):
    """The cursor's (file, line), if its name is written there in a file of the project."""
    at, name = cursor.location, cursor.spelling
    if not at.file or not IDENTIFIER.match(name) or not relative(root, at.file.name):
        return None
    if not re.compile(name.encode() + rb"\b").match(source(at.file.name), at.offset):
        return None
    return relative(root, at.file.name), at.line


def identity(root, function):
    """One id for a template and its instances, and distinct ids for statics of different files."""
    while (pattern := cindex.conf.lib.clang_getSpecializedCursorTemplate(function)) is not None:
        function = pattern
    if function.linkage == cindex.LinkageKind.EXTERNAL or not function.canonical.location.file:
        return function.get_usr()
    return f"{relative(root, function.canonical.location.file.name)}:{function.get_usr()}"


def read_unit(job):
    root, entry = job
    os.chdir(entry["directory"])
    arguments = (entry.get("arguments") or shlex.split(entry["command"]))[1:]
    resources = subprocess.check_output(["clang-19", "-print-resource-dir"], text=True).strip()
    unit = cindex.Index.create().parse(None, [*arguments, "-w", f"-resource-dir={resources}"])
    definitions, calls, seen = set(), set(), set()
    stack = [(top, None) for top in unit.cursor.get_children()
             if top.location.file and relative(root, top.location.file.name)]
    while stack:
        cursor, caller = stack.pop()
        try:
            kind = cursor.kind
        except ValueError:
            kind = None
        children = list(cursor.get_children())
        if kind in FUNCTIONS and cursor.is_definition():
            if kind in NAMED and (at := spelled(root, cursor)):
                definitions.add((identity(root, cursor), cursor.spelling, *at))
            caller = cursor.spelling if kind not in NAMED or spelled(root, cursor) else None
        if kind and kind.is_declaration() and (at := spelled(root, cursor)):
            seen.add((cursor.spelling, *at))
        if kind == Kind.CALL_EXPR and children and (callee := cursor.referenced) is not None:
            name = children[0]
            while name.kind == Kind.UNEXPOSED_EXPR and (inner := next(name.get_children(), None)):
                name = inner
            if name.spelling == callee.spelling and (at := spelled(root, name)):
                target = identity(root, callee) if callee.kind in NAMED else ""
                calls.add((target, callee.spelling, *at, caller or ""))
                seen.add((callee.spelling, *at))
        stack.extend((child, caller) for child in children)
    return definitions, calls, seen


def truth(root):
    saved = os.path.join(root, "build", "clang-truth.json")
    if not os.path.exists(saved):
        entries = json.loads(source(os.path.join(root, "build", "compile_commands.json")))
        units = {e["file"]: e for e in reversed(entries) if relative(root, e["file"])}
        with Pool() as pool:
            parts = pool.map(read_unit, [(root, entry) for entry in units.values()], 1)
        with open(saved, "w") as file:
            json.dump([sorted(set().union(*part)) for part in zip(*parts)], file)
    return json.loads(source(saved))


def ask_cscope(root, targets, program, scratch):
    """cscope gets the files that clang saw, so that both sides read the same code."""
    files = "".join(f"{root}/{file}\n" for file in sorted({site[1] for site in truth(root)[2]}))
    database = ["-q", "-f", f"{scratch}/cscope.out"]
    subprocess.run([program, "-bk", *database, "-i", "-"], input=files, text=True, check=True)
    questions = "".join(f"3{name}\n" for _, name, _, _ in targets)
    output = subprocess.run([program, "-dl", *database], input=questions, capture_output=True,
                            text=True, errors="replace", check=True).stdout
    for answer in re.split(r"(?m)^>> ", output)[1:len(targets) + 1]:
        rows = (re.match(r"(\S+) (\S+) (\d+) ", row) for row in answer.splitlines()[1:])
        yield {(relative(root, row[1]), int(row[3]), row[2], "direct") for row in rows if row}


def ask_calltree(root, targets, program, scratch):
    with open(f"{scratch}/targets", "w") as file:
        file.writelines(f"{name}@{path}:{line}\n" for _, name, path, line in targets)
    common = ["--root", root, "--index", f"{scratch}/index"]
    subprocess.run([program, "index", *common], check=True, stdout=subprocess.DEVNULL)
    query = [program, "callers", *common, "--from", file.name, "--depth", "1", "--json"]
    for result in json.loads(subprocess.run(query, stdout=subprocess.PIPE).stdout):
        yield {(site["file"], site["line"], caller["name"], caller["edge"])
               for tree in result["trees"] for caller in tree["children"]
               if caller["edge"] in ("direct", "guess") for site in caller["sites"]}


def unresolved(root, calls, seen):
    """Lines such as `auto size = s.size()` in a template: clang saw the declaration, and not the call."""
    called = {(name, file, line) for _, name, file, line, _ in calls}
    lines = cache(lambda file: source(os.path.join(root, file)).split(b"\n"))
    return {(name, file, line) for name, file, line in seen if (name, file, line) not in called
            and len(re.findall(rb"\b" + name.encode() + rb"\b", lines(file)[line - 1])) > 1}


def short(name):
    return re.sub(r"<.*", "", name).rsplit("::", 1)[-1]


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("root", type=os.path.realpath)
    parser.add_argument("tool")
    parser.add_argument("--misses", type=int, default=0)
    options = parser.parse_args()
    definitions, calls, seen = truth(options.root)
    seen = set(map(tuple, seen)) - unresolved(options.root, calls, seen)
    sites = defaultdict(dict)
    for target, _, file, line, caller in calls:
        sites[target][file, line] = short(caller)
    targets = [definition for definition in definitions if definition[0] in sites]

    true, found, judged, right, sure, sure_right, misses = 0, 0, 0, 0, 0, 0, []
    ask = ask_cscope if options.tool == "cscope" else ask_calltree
    with tempfile.TemporaryDirectory() as scratch:
        answers = list(ask(options.root, targets, options.tool, scratch))
    for (target, name, file, line), answer in zip(targets, answers, strict=True):
        callers = defaultdict(set)
        direct = {(path, row) for path, row, _, edge in answer if edge == "direct"}
        for path, row, caller, _ in answer:
            callers[path, row].add(short(caller))
        for site, caller in sites[target].items():
            true += 1
            if site in callers and (not caller or caller in callers[site]):
                found += 1
            else:
                misses.append(f"missed {name}@{file}:{line} in {caller} at {site[0]}:{site[1]}")
        for site in callers:
            if (name, *site) in seen:
                judged += 1
                sure += site in direct
                if site in sites[target]:
                    right += 1
                    sure_right += site in direct
                else:
                    label = "direct" if site in direct else "guess "
                    misses.append(f"wrong {label} {name}@{file}:{line} at {site[0]}:{site[1]}")
    for miss in misses[::max(1, len(misses) // max(1, options.misses))][:options.misses]:
        print(miss)
    print(f"{os.path.basename(options.root)}: recall {100 * found / true:.1f} "
          f"precision {100 * right / max(1, judged):.1f} sure {100 * sure_right / max(1, sure):.1f} "
          f"({len(targets)} functions, {true} call sites)")


if __name__ == "__main__":
    main()

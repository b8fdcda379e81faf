#!/usr/bin/python3
"""Scores calltree's callers of Objective-C's methods against clang's view of the same code.

Usage: score-messages.py ROOT CALLTREE [--misses N]
The arguments, the needs and the last line are those of score-callers.py.

A message's true method is the nearest definition from its receiver's class upwards. Where clang knows
no class, it is the definition of the method that clang picks, and an edge of any kind will do.
  recall     true sends that were reported, under the right caller. Those in a macro's text are left out.
  precision  `direct` sites that truly lead to this very method, among those where clang has such a
             message. On an `id` a `direct` edge is wrong. A message to a `Class`, or to a class
             whose interface clang lacks, is not judged.
"""
import argparse
import ctypes
import json
import os
import re
import subprocess
import tempfile
from collections import defaultdict
from functools import cache
from multiprocessing import Pool
from pathlib import Path

from clang import cindex
from clang.cindex import CursorKind as Kind

SIGNS = {Kind.OBJC_INSTANCE_METHOD_DECL: "-", Kind.OBJC_CLASS_METHOD_DECL: "+"}
CATEGORIES = {Kind.OBJC_CATEGORY_DECL, Kind.OBJC_CATEGORY_IMPL_DECL}
UNTYPED = ("id", "id<>", "Class")
RELATED = re.compile(r"_*(alloc|new|init)(?![a-z])|(class|retain|autorelease)$")
LIBRARY = cindex.conf.lib
LIBRARY.clang_Cursor_getReceiverType.argtypes = [cindex.Cursor]
LIBRARY.clang_Cursor_getReceiverType.restype = cindex.Type
LIBRARY.clang_Cursor_getSpellingNameRange.argtypes = [cindex.Cursor, ctypes.c_uint, ctypes.c_uint]
LIBRARY.clang_Cursor_getSpellingNameRange.restype = cindex.SourceRange
LIBRARY.clang_getFileLocation.argtypes = [cindex.SourceLocation, *[ctypes.c_void_p] * 4]


real = cache(os.path.realpath)


@cache
def source(path):
    return Path(path).read_bytes()


def place(root, cursor):
    """(file, line, whether its first word is written there), also in the arguments of a macro."""
    line, offset = ctypes.c_uint(), ctypes.c_uint()
    start = LIBRARY.clang_Cursor_getSpellingNameRange(cursor, 0, 0).start
    LIBRARY.clang_getFileLocation(start, None, ctypes.byref(line), None, ctypes.byref(offset))
    path = real(cursor.location.file.name)
    word = re.compile(cursor.spelling.split(":")[0].encode() + rb"\b")
    return os.path.relpath(path, root), line.value, bool(word.match(source(path), offset.value))


def class_of(container):
    if container.kind not in CATEGORIES:
        return container.spelling
    return next((each.spelling for each in container.get_children() if each.kind == Kind.OBJC_CLASS_REF), "?")


def receiver_of(message, own):
    """The sign and the class. For no known class that is `id`, `id<>` or `Class`."""
    receiver = LIBRARY.clang_Cursor_getReceiverType(message)
    receiver._tu = message._tu
    text = re.sub(r"\b(const|volatile|__kindof|struct) ?", "", receiver.get_canonical().spelling)
    name = re.match(r"\w*", text)[0]
    if name in ("id", "Class") and (related := related_receiver(message, own)):
        return related
    if name == "id":
        return "-", "id<>" if "<" in text else "id"
    return "-" if text.endswith("*") else "+", name


def related_receiver(message, own):
    """Without ARC, clang knows no class for `self` in a class method, nor for `[[self class] alloc]`."""
    target = next(message.get_children(), None)
    while target is not None and target.kind in (Kind.UNEXPOSED_EXPR, Kind.PAREN_EXPR):
        target = next(target.get_children(), None)
    if target is not None and target.kind in (Kind.OBJ_SELF_EXPR, Kind.DECL_REF_EXPR):
        return ("+", own) if target.kind == Kind.OBJ_SELF_EXPR and own else None
    if target is None or target.kind != Kind.OBJC_MESSAGE_EXPR or not RELATED.match(target.spelling):
        return None
    _, name = receiver_of(target, own)
    return None if name in UNTYPED else ("+" if target.spelling == "class" else "-", name)


def read_unit(job):
    root, entry = job
    os.chdir(entry["directory"])
    resources = subprocess.check_output(["clang-19", "-print-resource-dir"], text=True).strip()
    unit = cindex.Index.create().parse(None, [*entry["arguments"][1:], "-w", f"-resource-dir={resources}"])
    bases, definitions, sends = set(), set(), set()
    stack = []
    for top in unit.cursor.get_children():
        if top.kind == Kind.OBJC_INTERFACE_DECL:
            base = next((each for each in top.get_children() if each.kind == Kind.OBJC_SUPER_CLASS_REF), None)
            bases |= {(top.spelling, base.spelling)} if base else set()
        elif top.is_definition() and real(top.location.file.name).startswith(root):
            stack.append((top, "", ""))
    while stack:
        cursor, caller, own = stack.pop()
        try:
            kind = cursor.kind
        except ValueError:
            kind = None
        if kind in SIGNS and cursor.is_definition():
            file, line, _ = place(root, cursor)
            definitions.add((SIGNS[kind], class_of(cursor.lexical_parent), cursor.spelling, file, line))
            caller, own = cursor.spelling, class_of(cursor.lexical_parent)
        elif kind == Kind.FUNCTION_DECL and cursor.is_definition():
            caller = cursor.spelling
        elif kind == Kind.OBJC_MESSAGE_EXPR and cursor.spelling:
            sign, receiver = receiver_of(cursor, own)
            picked, method = "", cursor.referenced
            if receiver in UNTYPED and method is not None and method.kind in SIGNS:
                sign, owner = SIGNS[method.kind], method.lexical_parent
                picked = "" if owner.kind == Kind.OBJC_PROTOCOL_DECL else class_of(owner)
            sends.add((sign, receiver, picked, cursor.spelling, *place(root, cursor), caller))
        stack.extend((child, caller, own) for child in cursor.get_children())
    return bases, definitions, sends


def truth(root):
    saved = Path(root, "build", "clang-messages.json")
    if not saved.exists():
        entries = json.loads(source(Path(root, "build", "compile_commands.json")))
        with Pool() as pool:
            parts = pool.map(read_unit, [(root, entry) for entry in entries], 1)
        saved.write_text(json.dumps([sorted(set().union(*part)) for part in zip(*parts)]))
    return json.loads(saved.read_text())


def ask(root, program, targets):
    """For each target, the callers and kinds of edge at each of its sites."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "targets").write_text("".join(f"{target}\n" for target in targets))
        common = ["--root", root, "--index", f"{scratch}/index"]
        subprocess.run([program, "index", *common], check=True, stdout=subprocess.DEVNULL)
        query = [program, "callers", *common, "--from", f"{scratch}/targets", "--depth", "1", "--json"]
        results = json.loads(subprocess.run(query, capture_output=True).stdout)
    for result in results:
        sites = defaultdict(set)
        for caller in (caller for tree in result["trees"] for caller in tree["children"]):
            for site in caller["sites"]:
                sites[site["file"], site["line"]].add((caller["name"], caller["edge"]))
        yield sites


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("root", type=os.path.realpath)
    parser.add_argument("program")
    parser.add_argument("--misses", type=int, default=0)
    options = parser.parse_args()
    bases, definitions, sends = truth(options.root)
    bases = dict(bases)
    # A class that clang could not find has no name. One selector's methods are quickest asked together.
    defined = {(sign, owner, selector): (file, line)
               for sign, owner, selector, file, line in sorted(definitions, key=lambda each: each[2]) if owner != "?"}

    def nearest(sign, owner, selector):
        while (sign, owner, selector) not in defined:
            if owner not in bases and (sign == "-" or not owner):
                return None
            # A class is an instance of the root class.
            sign, owner = (sign, bases[owner]) if owner in bases else ("-", owner)
        return sign, owner, selector

    wanted, right_at, unjudged = defaultdict(set), defaultdict(set), set()
    for sign, receiver, picked, selector, file, line, is_spelled, caller in sends:
        is_typed = receiver not in UNTYPED
        method = nearest(sign, receiver if is_typed else picked, selector)
        right_at[selector, file, line].add(method if is_typed else None)
        # A class has no base if clang met no interface of it, in a unit that lacks a library.
        if receiver == "Class" or (is_typed and receiver not in bases and receiver not in bases.values()):
            unjudged.add((selector, file, line))
        if method and is_spelled:
            wanted[method].add((file, line, caller, is_typed))

    # A method that a header gives to a class stands at the #include, so it goes by its name alone.
    titles = [f"{sign}[{owner} {selector}]" + ("" if file.endswith(".h") else f"@{file}:{line}")
              for (sign, owner, selector), (file, line) in defined.items()]
    true, found, judged, right, misses = 0, 0, 0, 0, []
    for method, title, sites in zip(defined, titles, ask(options.root, options.program, titles), strict=True):
        for file, line, caller, is_typed in wanted[method]:
            true += 1
            if any(name == caller for name, _ in sites.get((file, line), [])):
                found += 1
            else:
                misses.append(f"missed {title} in {caller} at {file}:{line}{'' if is_typed else ', untyped'}")
        for (file, line), rows in sites.items():
            key = method[2], file, line
            if key in right_at and key not in unjudged and any(edge == "direct" for _, edge in rows):
                judged += 1
                if method in right_at[key]:
                    right += 1
                else:
                    misses.append(f"wrong  {title} at {file}:{line}")
    for miss in misses[::max(1, len(misses) // max(1, options.misses))][:options.misses]:
        print(miss)
    print(f"{os.path.basename(options.root)}: recall {100 * found / true:.1f} "
          f"precision {100 * right / max(1, judged):.1f} ({len(defined)} functions, {true} call sites)")


if __name__ == "__main__":
    main()

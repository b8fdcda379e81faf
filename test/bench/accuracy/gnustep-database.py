#!/usr/bin/python3
"""Writes ROOT/build/compile_commands.json for gnustep-base, which has no CMake project.

Needs Debian's libgnustep-base-dev and libobjc-12-dev, for the headers that a build would generate.
"""
import json
import re
import sys
from pathlib import Path

root = Path(sys.argv[1]).resolve()
build = root / "build"
build.mkdir(exist_ok=True)
(build / "config.h").write_text("")
[runtime] = Path("/usr/lib/gcc").glob("*/12/include/objc")
[generated] = Path("/usr/include").glob("**/GNUstepBase/GSConfig.h")
(build / "GNUstepBase").mkdir(exist_ok=True)
(build / "GNUstepBase/GSConfig.h").write_bytes(generated.read_bytes())
flags = f"""-fobjc-runtime=gcc -fexceptions -fobjc-exceptions -D_NATIVE_OBJC_EXCEPTIONS -DGNUSTEP
            -ferror-limit=0 -Ibuild -IHeaders -ISource -idirafter {runtime.parent}""".split()
sources = sorted([*root.glob("Source/*.m"), *root.glob("Source/Additions/*.m")])
texts = "".join(source.read_text("latin1") for source in sources)
included = set(re.findall(r'#\s*(?:include|import)\s*"(?:.*/)?(.+\.m)"', texts))
entries = [{"directory": str(root), "file": str(source), "arguments": ["clang", *flags, str(source)]}
           for source in sources if source.name not in included]
(build / "compile_commands.json").write_text(json.dumps(entries))

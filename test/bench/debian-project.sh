#!/usr/bin/env bash
# Unpacks a Debian source package and has CMake write its compilation database. Nothing is compiled.
# Usage: debian-project.sh DIR PACKAGE [CMAKE_ARG...]
# Prints the project's root, DIR/PACKAGE; the database is build/compile_commands.json inside it.
set -euo pipefail
dir=$(realpath -m "${1:?usage: debian-project.sh DIR PACKAGE [CMAKE_ARG...]}") package=${2:?}
shift 2
root=$dir/$package

if [[ ! -f $root/build/compile_commands.json ]]; then
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -E '/debian/?$' | sed -n 1p)
  mkdir -p "$dir"/.apt/{lists/partial,cache/archives/partial,"$package"}
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm main" >"$dir/.apt/sources.list"
  apt=(apt-get -qq -o "Dir::Etc::SourceList=$dir/.apt/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$dir/.apt/lists" -o "Dir::Cache=$dir/.apt/cache" -o APT::Sandbox::User="$(id -un)")
  "${apt[@]}" update >&2
  (cd "$dir/.apt/$package" && "${apt[@]}" source --download-only "$package" >&2)
  rm -rf "$root"
  dpkg-source --no-copy -x "$dir/.apt/$package"/*.dsc "$root" >/dev/null 2>&1
  rm -rf "$root/.pc" "$root/debian"
  if [[ $package == gnustep-base ]]; then
    "$(dirname "$0")/accuracy/gnustep-database.py" "$root"
    echo "$root"
    exit
  fi
  cmake -S "$root" -B "$root/build" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "$@" >"$dir/$package.cmake.log" 2>&1 ||
    { tail "$dir/$package.cmake.log" >&2; exit 1; }
fi
echo "$root"

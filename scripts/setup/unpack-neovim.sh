#!/usr/bin/env bash
# Unpacks the Neovim of another Debian suite, with its libraries, and leaves the system as it is.
# Usage: unpack-neovim.sh FOLDER SUITE. It is then started as FOLDER/bin/nvim.
set -euo pipefail
folder=$(realpath -m "$1")
suite=$2

# apt gets a private state in which nothing is installed, so it fetches every dependency.
state=$(mktemp -d)
trap 'rm -rf "$state"' EXIT
mkdir -p "$state"/{lists/partial,cache/archives/partial} "$folder"/{root,bin}
: >"$state/status"

# shellcheck disable=SC2016 # $(REPO_URI) is apt's own syntax.
mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -E '/debian/?$' | sed -n 1p)
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$state/sources.list"
apt=(apt-get -qq -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=/dev/null
  -o "Dir::State::Lists=$state/lists" -o "Dir::State::Status=$state/status"
  -o "Dir::Cache=$state/cache" -o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3)
"${apt[@]}" update
"${apt[@]}" install --yes --download-only --no-install-recommends neovim
for package in "$state"/cache/archives/*.deb; do dpkg-deb -x "$package" "$folder/root"; done

# The loader and libraries are written into the binary, so that its children do not inherit them.
libraries=$folder/root/usr/lib/$(uname -m)-linux-gnu
patchelf --set-interpreter "$(echo "$libraries"/ld-linux*.so.*)" \
  --force-rpath --set-rpath "$libraries" "$folder/root/usr/bin/nvim"

# The launcher comes last: that it is there says that the rest is.
cat >"$folder/bin/nvim.new" <<LAUNCHER
#!/bin/sh
VIMRUNTIME="$folder/root/usr/share/nvim/runtime" exec "$folder/root/usr/bin/nvim" "\$@"
LAUNCHER
chmod +x "$folder/bin/nvim.new"
mv "$folder/bin/nvim.new" "$folder/bin/nvim"

@echo off
setlocal
rem A bare "node" would be looked for in the current folder first, which is a stranger's project.
for %%N in (node.exe) do set "NODE=%%~$PATH:N"
if not defined NODE (
  echo calltree: Node.js is not on the PATH. Install 20.15 or later. 1>&2
  exit /b 1
)
"%NODE%" "%~dp0calltree-cscope" %*

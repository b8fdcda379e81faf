// The remote plugin's entry. lua/calltree/backend.lua runs it as a job; Neovim's shared Node host
// loads it as a module. The work is done in src/editor.
/* eslint-disable @typescript-eslint/no-require-imports -- this file is run unbuilt */
if (require.main === module) require("../../bin/launch")("neovim", 1);
else module.exports = require("../../dist/editor/hosts/neovim").serveInHost;

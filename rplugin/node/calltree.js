// The remote plugin's entry. lua/calltree/backend.lua runs it as a job; Neovim's shared Node host
// loads it as a module. The work is done in src/editor.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- this file is run unbuilt
const { serveAsJob, serveInHost } = require("../../dist/editor/hosts/neovim");

if (require.main === module) serveAsJob();
else module.exports = serveInHost;

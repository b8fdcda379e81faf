/** `npm run build`, after `tsc`: the bundles of the programs and of the code browser. */
import fs from "node:fs";
import path from "node:path";
import v8 from "node:v8";
import vm from "node:vm";
import { buildSync } from "esbuild";
import launch from "../bin/launch.js";
import { CHECKOUT } from "./setup/run.mjs";

const shared = { absWorkingDir: CHECKOUT, bundle: true, logLevel: "warning" };

buildSync({
  ...shared,
  entryPoints: ["main.ts", "styles/main.css"].map((name) => ({
    in: `src/html/browser/${name}`,
    out: "browser",
  })),
  outdir: "dist/html/assets",
});

const PROGRAMS = {
  cli: "cli/main",
  cscope: "cscope/main",
  neovim: "editor/hosts/neovim",
  vim: "editor/hosts/vim",
};
/** What every start needs. The other packages are native, or are loaded only when they are used. */
const BUNDLED = ["commander", "lru-cache", "neovim"];
const { dependencies, optionalDependencies } = JSON.parse(
  fs.readFileSync(path.join(CHECKOUT, "package.json"), "utf8"),
);

// Another Node's bytecode would be that of an older source.
fs.rmSync(path.join(CHECKOUT, "dist/bundles"), { recursive: true, force: true });

// Loading a hundred modules would take longer than a query does. So each program is one function,
// which bin/launch.js calls, with V8's bytecode for it saved beside it.
for (const [program, entry] of Object.entries(PROGRAMS)) {
  const outfile = path.join(CHECKOUT, `dist/bundles/${program}.js`);
  buildSync({
    ...shared,
    entryPoints: [`dist/${entry}.js`],
    platform: "node",
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
      (name) => !BUNDLED.includes(name),
    ),
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: "(function (module, exports, require, __dirname) {" },
    footer: { js: "})" },
    outfile,
  });
  // V8 would leave each inner function until its first call. It takes a cache only under the same flags.
  v8.setFlagsFromString("--no-lazy");
  const script = new vm.Script(fs.readFileSync(outfile, "utf8"), { filename: outfile });
  v8.setFlagsFromString("--lazy");
  fs.writeFileSync(launch.cacheOf(outfile), script.createCachedData());
}

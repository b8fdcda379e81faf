/** `npm run build`, after `tsc`: the bundles of the two programs and of the code browser. */
import fs from "node:fs";
import path from "node:path";
import v8 from "node:v8";
import vm from "node:vm";
import { buildSync } from "esbuild";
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

// Loading a hundred modules would take longer than a query does. So each program is one function,
// which bin/launch.js calls, with V8's compiled code beside it.
for (const program of ["cli", "cscope"]) {
  const outfile = path.join(CHECKOUT, `dist/bundles/${program}.js`);
  buildSync({
    ...shared,
    entryPoints: [`dist/${program}/main.js`],
    platform: "node",
    packages: "external",
    banner: { js: "(function (module, exports, require, __dirname) {" },
    footer: { js: "})" },
    outfile,
  });
  // V8 compiles a function at its first call, unless told otherwise. It takes back a cache only
  // under the flags that it was saved with.
  v8.setFlagsFromString("--no-lazy");
  const script = new vm.Script(fs.readFileSync(outfile, "utf8"), { filename: outfile });
  v8.setFlagsFromString("--lazy");
  fs.writeFileSync(`${outfile}.cache`, script.createCachedData());
}

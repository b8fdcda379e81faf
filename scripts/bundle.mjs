/** `npm run build`, after `tsc`: the bundles of the two programs and of the code browser. */
import fs from "node:fs";
import path from "node:path";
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
// which bin/launch.js calls, with V8's first pass over it saved beside it.
for (const program of ["cli", "cscope"]) {
  const outfile = path.join(CHECKOUT, `dist/bundles/${program}.js`);
  buildSync({
    ...shared,
    entryPoints: [`dist/${program}/main.js`],
    platform: "node",
    packages: "external",
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: "(function (module, exports, require, __dirname) {" },
    footer: { js: "})" },
    outfile,
  });
  const script = new vm.Script(fs.readFileSync(outfile, "utf8"), { filename: outfile });
  fs.writeFileSync(`${outfile}.cache`, script.createCachedData());
}

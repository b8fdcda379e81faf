import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The way of the data. A folder may import those on the lines above it, and no others. */
const stages = [
  ["base"],
  ["sources"],
  ["syntax"],
  ["store"],
  ["graph"],
  ["project"],
  ["formats"],
  ["cscope", "editor", "html"],
  ["lsp"],
  ["cli"],
];

/** The same inside `graph/`. No part may import `Graph` itself, which holds them all. */
const graphFolders = [
  "files",
  "macros",
  "code",
  "names",
  "meanings",
  "implied",
  "edges",
  "symbols",
  "resolving",
  "stored",
  "queries",
];

const pointsBack = (regex) => ({
  regex,
  message: "Imports point against the way of the data: see doc/architecture.md.",
});
const restrict = (folder, ...patterns) => ({
  files: [`src/${folder}/**`],
  rules: { "no-restricted-imports": ["error", { patterns: patterns.map(pointsBack) }] },
});

function laterStages(folder) {
  const stage = stages.findIndex((folders) => folders.includes(folder));
  const forbidden = stages.slice(stage).flat();
  return `^(\\.\\./)+(${forbidden.filter((other) => other !== folder).join("|")})/`;
}

const importsPointOneWay = [
  ...stages.flat().map((folder) => restrict(folder, laterStages(folder))),
  ...graphFolders.slice(0, -1).map((folder, index) => {
    const later = graphFolders.slice(index + 1).join("|");
    return restrict(`graph/${folder}`, laterStages("graph"), `^\\.\\./((${later})/|graph$)`);
  }),
];

/** What `fs` has that changes no file. `openSync` has a rule of its own. */
const READING =
  /^(constants|promises|createReadStream|(un)?watch(File)?|(access|close|exists|[fl]?stat|statfs|opendir|read|readdir|readFile|readlink|realpath)(Sync)?|openSync)$/;
const FS = "/^(node:)?fs(.promises)?$/";

const writesGoThroughOneModule = {
  files: ["src/**/*.ts"],
  ignores: ["src/base/writing.ts"],
  rules: {
    "no-restricted-syntax": [
      "error",
      ...[
        `MemberExpression[object.name="fs"]:not([computed=false][property.name=${READING}])`,
        `MemberExpression[object.property.name="promises"]:not([property.name=${READING}])`,
        `CallExpression[callee.property.name="openSync"]:not([arguments.1.value="r"]):not([arguments.1.left.property.name="O_RDONLY"][arguments.1.right.property.name="O_NONBLOCK"])`,
        // Under any other name, the rules above would not see it.
        `ImportDeclaration[source.value=${FS}][importKind="value"] > [importKind="value"]`,
        `ImportDeclaration[source.value=${FS}][importKind="value"] > [type=/(Default|Namespace)Specifier/][local.name!="fs"]`,
        `ImportExpression[source.value=${FS}]`,
        `VariableDeclarator:matches([init.name="fs"], [init.property.name="promises"])`,
      ].map((selector) => ({
        selector,
        message: "Use `fs` only to read, as `fs.name(…)`. Write through src/base/writing.ts.",
      })),
    ],
  },
};

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ["error", "multi-line"] } },
  {
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
    },
  },
  importsPointOneWay,
  writesGoThroughOneModule,
);

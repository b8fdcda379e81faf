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
  ["cli"],
];

const importsPointOneWay = stages.flatMap((folders, stage) =>
  folders.map((folder) => {
    const forbidden = stages
      .slice(stage)
      .flat()
      .filter((other) => other !== folder);
    const pattern = {
      regex: `^(\\.\\./)+(${forbidden.join("|")})/`,
      message: "Imports point against the way of the data: see doc/architecture.md.",
    };
    return {
      files: [`src/${folder}/**`],
      rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] },
    };
  }),
);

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
);

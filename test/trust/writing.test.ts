import fs from "node:fs";
import path from "node:path";
import { ESLint } from "eslint";
import typescript from "typescript-eslint";
import { expect, test } from "vitest";
import { OwnFolder, RefusedWrite } from "../../src/base/writing";
import { CHECKOUT, makeFolder } from "../support/folder";

test.each(["../victim", "a/../../victim", "link/victim", ".", ""])(
  "the name '%s' reaches nothing",
  (name) => {
    const top = makeFolder({ victim: "kept", "own/mine": "" });
    fs.symlinkSync("..", path.join(top, "own/link"));
    const own = new OwnFolder(path.join(top, "own"));
    for (const act of [
      () => own.write(name, ["x"]),
      () => own.write(name, ["x"], "a"),
      () => own.remove(name),
      () => own.rename("mine", name),
      () => own.rename(name, "mine"),
      () => own.link(name, "x"),
      () => own.copyIn(__filename, name),
      () => own.folder(name),
      () => own.replace(name, "x"),
    ]) {
      expect(act).toThrow(RefusedWrite);
    }
    expect(fs.readdirSync(top)).toEqual(["own", "victim"]);
    expect(fs.readFileSync(path.join(top, "victim"), "utf8")).toBe("kept");
  },
);

test("ESLint lets the other modules read, and nothing else", async () => {
  const eslint = new ESLint({
    cwd: CHECKOUT,
    overrideConfig: typescript.configs.disableTypeChecked as never,
  });
  const isRefused = async (code: string) => {
    const [{ messages }] = await eslint.lintText(code, { filePath: "src/cli/new.ts" });
    expect(messages.filter(({ fatal }) => fatal)).toEqual([]);
    return messages.some(({ ruleId }) => ruleId === "no-restricted-syntax");
  };
  for (const code of [
    'fs.rmSync("x")',
    'fs["rmSync"]("x")',
    'fs.promises.writeFile("x", "")',
    'fs.openSync("x", "w")',
    "const { rmSync } = fs",
    'import { rmSync } from "node:fs"',
    'import disk from "fs/promises"',
    'await import("node:fs")',
  ]) {
    expect(await isRefused(code), code).toBe(true);
  }
  expect(await isRefused('import fs from "node:fs"; fs.openSync("x", "r")')).toBe(false);
});

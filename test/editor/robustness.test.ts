import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { CHECKOUT, makeFolder, writeFiles } from "../support/folder";
import { EDITORS, eventually, NEOVIMS, startEditor } from "./support/editor";
import { childrenOf, isRunning } from "./support/processes";
import { CALLERS_OF_D, CHAIN } from "./support/projects";

function unbuiltPlugin() {
  const folder = makeFolder();
  for (const part of ["plugin", "autoload", "lua"]) {
    fs.cpSync(path.join(CHECKOUT, part), path.join(folder, part), { recursive: true });
  }
  return folder;
}

describe.each(EDITORS)("%s", (program) => {
  test("starts no process before first use, restarts a dead one, and leaves none", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    await editor.edit("lib/b.c", "D");
    await editor.run("write");
    expect(childrenOf(editor.process.pid)).toEqual([]);
    await editor.openTree("", "D");
    await editor.select("A");
    await editor.type("zo");
    await eventually(() => editor.outline()).toContain("    main");

    const [first] = childrenOf(editor.process.pid);
    process.kill(first, "SIGKILL");
    await eventually(() => editor.messages()).toContain("was restarted");
    writeFiles(editor.root, { "x.c": "void D(void);\nvoid later(void) { D(); }\n" });
    await editor.run("doautocmd FocusGained");
    await eventually(() => editor.outline()).toEqual([
      "D",
      " C",
      "  B",
      "   A",
      "    main",
      " other",
      " later",
    ]);
    await editor.type("jr");
    await eventually(() => editor.outline()).toEqual(["main"]);
    await editor.type("<BS>");
    await eventually(() => editor.outline()).toContain("    main");

    const backends = childrenOf(editor.process.pid);
    expect(backends).toHaveLength(1);
    editor.process.kill("SIGKILL");
    await eventually(() => backends.filter(isRunning)).toEqual([]);
  });

  test("jumps to paths with any character, also after :cd", async () => {
    const names = ["sp ace", 'it\'s "q"', "100%", "#1", "a|echo", "$HOME", "[x]*", "`id`", "é日本"];
    const files = Object.fromEntries(
      names.map((name, at) => [`${name}/${name}.c`, `void f${at}(void) { D(); }\n`]),
    );
    const editor = await startEditor(program, { files: { ...files, "d.c": "void D(void) {}\n" } });
    await editor.openTree("D", "D");
    await editor.run(`cd ${makeFolder()}`);
    for (const [at, name] of names.entries()) {
      await editor.select(`f${at}`);
      await editor.type("p<CR>");
      expect(await editor.place()).toBe(`${name}/${name}.c:1:17`);
      await editor.type("<C-w>p");
    }

    await editor.type("Q");
    await eventually(() => editor.quickfix()).toHaveLength(names.length);
    for (const [at, name] of names.entries()) {
      await editor.run(
        "cclose",
        "1wincmd w",
        `buffer ${await editor.call("bufadd", path.join(editor.root, name, `${name}.c`))}`,
        "call cursor(1, 6)",
      );
      await editor.openTree("callees", `f${at}`);
    }
  });

  test("gives one clear line for each fault of the user's", async () => {
    const faults = [
      ["CallTree callers othr", /^calltree: No function "othr". Did you mean other/],
      ["CallTree", /^calltree: The cursor is not on or in a function/],
      ["CallTree find z x", /^calltree: Usage: :CallTree find KIND/],
      ["CallTree find g nothing", /^calltree: No definitions of nothing.$/],
      ["CallTree D --edges up", /^calltree: --edges takes a list/],
      ["CallTree export x.dot", /^calltree: There is no tree to export/],
      [
        "let g:calltree = {'root': 'nowhere'} | CallTree D",
        /^calltree: The root .* is not a folder/,
      ],
      [`let g:calltree = {'root': '${makeFolder()}'} | CallTree D`, /^calltree: .*no C or C\+\+/i],
      [
        `let g:calltree = {'root': '${makeFolder({ "compile_commands.json": '[{"file": ' })}'} | CallTree D`,
        /compile_commands.json:1: broken/,
      ],
    ] as const;
    // After those folders are made, so that it has ended before they are removed.
    const editor = await startEditor(program, { files: CHAIN });
    for (const [command, message] of faults) {
      await editor.run("messages clear", command);
      const lines = async () =>
        (await editor.messages())
          .split("\n")
          .filter((line) => line && !/^Messages maint/.test(line));
      await eventually(lines).toEqual([expect.stringMatching(message)]);
    }
    expect(await editor.eval("winnr('$')")).toBe(1);
  });

  test("says what to run if Node or the build is missing", async () => {
    const plugin = unbuiltPlugin();
    const editor = await startEditor(program, { files: CHAIN, plugin });
    await editor.type(":CallTree D<CR>");
    await eventually(() => editor.messages()).toContain(`Run "npm run setup" in ${plugin}`);
    await editor.type(":let g:calltree = {'node': 'no-node'}<CR>:CallTree D<CR>");
    await eventually(() => editor.messages()).toContain("Install Node.js 20 or later");
  });

  test("makes a new tree after the buffer was deleted, and a window if the code has none", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    for (const removal of ["bwipeout", "bdelete"]) {
      await editor.openTree("D", "D");
      await editor.type(`:${removal}<CR>`);
    }
    await editor.openTree("D", "D");
    await editor.type(":only<CR>j<CR>");
    expect(await editor.place()).toBe("lib/b.c:3:3");
    expect(await editor.outline()).toEqual(CALLERS_OF_D);
    expect(await editor.messages()).not.toMatch(/E\d+|fault/);
  });

  test("shows the tree in the current tab page, and waits for the command line's window", async () => {
    const editor = await startEditor(program, { files: CHAIN });
    await editor.openTree("D", "D");
    await editor.type(":tabnew<CR>");
    await editor.openTree("B", "B");
    await editor.type("q:CallTree A<CR>q:");
    await editor.run("CallTree index");
    await editor.type(":quit<CR>");
    await eventually(() => editor.outline()).toEqual(["A", " main"]);
    await editor.type("gt");
    expect((await editor.outline())[0]).toBe("D");
    expect(await editor.messages()).not.toMatch(/E\d+|fault/);
  });

  test("runs from an npm package, whose dependencies lie beside it", async () => {
    const modules = path.join(makeFolder(), "node_modules");
    const plugin = path.join(modules, "calltree-nvim");
    const { files } = JSON.parse(fs.readFileSync(path.join(CHECKOUT, "package.json"), "utf8"));
    for (const part of [...files, "package.json"]) {
      fs.cpSync(path.join(CHECKOUT, part), path.join(plugin, part), { recursive: true });
    }
    for (const name of fs.readdirSync(path.join(CHECKOUT, "node_modules"))) {
      fs.symlinkSync(path.join(CHECKOUT, "node_modules", name), path.join(modules, name));
    }
    const editor = await startEditor(program, { files: CHAIN, plugin });
    await editor.openTree("D", "D");
    expect(await editor.outline()).toEqual(CALLERS_OF_D);
  });

  test("has help whose links all lead somewhere", async () => {
    const help = fs.readFileSync(path.join(CHECKOUT, "doc/calltree.txt"), "utf8");
    const plugin = makeFolder({ "doc/calltree.txt": help });
    const editor = await startEditor(program, { plugin });
    await editor.run(`helptags ${plugin}/doc`, "help calltree");
    expect(await editor.eval("expand('%:t')")).toBe("calltree.txt");
    for (const [, tag] of help.matchAll(/\|([^\s|]+)\|/g)) {
      expect(await editor.call("getcompletion", tag, "help")).toContain(tag);
    }
  });
});

describe.each(NEOVIMS)("%s", (program) => {
  test("has a health check that passes, and that fails with no build", async () => {
    const report = async (plugin?: string) => {
      const editor = await startEditor(program, { plugin });
      await editor.run("checkhealth calltree");
      const text = () => editor.eval<string>("join(getline(1, '$'))");
      await eventually(text).toMatch(/first use|ERROR/);
      return text();
    };
    expect(await report()).toMatch(/OK:? The plugin is built/);
    expect(await report(unbuiltPlugin())).toMatch(/ERROR:? The plugin is not built/);
  });

  test("runs in the shared Node host for those who ask", async () => {
    const host = path.join(CHECKOUT, "node_modules/neovim/bin/cli.js");
    const setup = {
      files: CHAIN,
      vimrc: [`let g:node_host_prog = '${host}'`, "let g:calltree = {'remote_host': 1}"],
      env: { NVIM_RPLUGIN_MANIFEST: path.join(makeFolder(), "rplugin.vim") },
    };
    await (await startEditor(program, setup)).run("UpdateRemotePlugins");
    const editor = await startEditor(program, setup);
    await editor.openTree("D", "D");
    expect(await editor.outline()).toEqual(CALLERS_OF_D);
    expect(await editor.call("getcompletion", "CallTree callers ot", "cmdline")).toEqual(["other"]);
    expect(await editor.call("remote#host#IsRunning", "node")).toBe(1);
  });
});

test("Vim with no locale opens a path that is not ASCII", async () => {
  const files = { "é/b.c": CHAIN["lib/b.c"] };
  const editor = await startEditor("vim", {
    files,
    vimrc: ["set encoding=latin1"],
    env: { LC_ALL: "C" },
  });
  await editor.openTree("D", "v D");
  await editor.type("j<CR>");
  expect(await editor.eval("getline('.')")).toBe("  D();");
  await editor.openTree("callees", "D (no callees)");
});

test("Neovim and Vim share one index, and one goes on when the other ends", async () => {
  const neovim = await startEditor(NEOVIMS[0], { files: CHAIN });
  const vim = await startEditor("vim", { root: neovim.root });
  await neovim.openTree("D", "D");
  await vim.openTree("D", "D");
  await neovim.type("gdGovoid seen(void) { D(); }<Esc>:write<CR>");
  await eventually(() => vim.outline()).toContain(" seen");
  neovim.process.kill();
  await vim.openTree("callees seen", "seen");
});

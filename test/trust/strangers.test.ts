/** A cloned project may hold any file and any link. Nothing beside it may change, or be run. */
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { crc32 } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { isOwnAddress } from "../../src/project/sharing/address";
import { EDITORS, eventually, startEditor } from "../editor/support/editor";
import { type Files, makeFolder, writeFiles } from "../support/folder";
import { CALLTREE, calltree, CALLTREE_CSCOPE, calltreeCscope, run } from "../support/programs";

const SOURCE = "void leaf(void) {}\nvoid top(void) { leaf(); }\n";

/** A project, and beside it the folder `outside`. */
function clone(files: Files = {}) {
  const top = makeFolder({
    "outside/victim": "kept",
    "outside/empty": "",
    "outside/LOG": "kept",
    "outside/000003.log": "kept",
    "outside/b.c": "void theirs(void) {}\n",
  });
  const [root, outside] = ["clone", "outside"].map((name) => path.join(top, name));
  writeFiles(root, { "a.c": SOURCE, ...files });
  const contents = () =>
    fs.readdirSync(outside, { recursive: true, encoding: "utf8" }).map((name) => {
      const file = path.join(outside, name);
      return [name, fs.statSync(file).isFile() && fs.readFileSync(file, "latin1")];
    });
  return {
    root,
    outside,
    /** `target` is relative to `outside`. */
    link(name: string, target = ".") {
      fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
      fs.rmSync(path.join(root, name), { recursive: true, force: true });
      fs.symlinkSync(path.resolve(outside, target), path.join(root, name));
    },
    /** Runs a program in the project, and fails if that changes anything outside. */
    harmless(program: string, line: string, options = {}) {
      const before = contents();
      const result = run(program, root, line.split(" "), options);
      expect(contents()).toEqual(before);
      return result;
    },
  };
}

function expectRefusal({ status, stderr }: ReturnType<typeof run>, words: RegExp) {
  expect(status).not.toBe(0);
  expect(stderr).toMatch(words);
  expect(stderr.trimEnd().split("\n")).toHaveLength(1);
}

describe("the index's folder", { tags: "long" }, () => {
  test.each([
    [".calltree", "."],
    [".calltree", "absent"],
    [".calltree/db", "."],
    ...["LOG", "CURRENT", "000003.log", "000001.dbtmp", "MANIFEST-000001"].map((name) => [
      `.calltree/db/${name}`,
      "victim",
    ]),
    [".calltree/db/LOCK", "absent"],
  ])("a link at %s to %s is refused", (name, target) => {
    const { root, link, harmless } = clone();
    link(name, target);
    expectRefusal(harmless(CALLTREE, "callers leaf"), /\.calltree.*--index/);
    expect(harmless(CALLTREE, `callers leaf --root ${root} --index own`).stdout).toContain("top");
  });

  test.each([
    ["settings.json.new", "victim"],
    ["settings.json", "absent"],
    [".gitignore", "empty"],
    [".gitignore", "absent"],
    ["owner.json", "victim"],
  ])("a link at %s to %s is not followed", (name, target) => {
    const { link, harmless } = clone();
    link(`.calltree/${name}`, target);
    expect(harmless(CALLTREE, "callers leaf").stdout).toContain("top");
  });

  test.each([".calltree", "idx"])("a link to another project's index %s is refused", (name) => {
    const { outside, link, harmless } = clone();
    expect(calltree(outside, "index", "--index", name).status).toBe(0);
    link(".calltree", name);
    expectRefusal(harmless(CALLTREE, "index"), /--index/);
    expectRefusal(harmless(CALLTREE, "index --index .calltree"), /--index/);
  });

  test.each(["moved", "built"])("a link to this root's index, %s there, is followed", (how) => {
    const { root, outside, link } = clone();
    const place = path.join(makeFolder(), "idx");
    const args = how === "built" ? ["--root", ".", "--index", place] : [];
    expect(calltree(root, "index", "--exclude", "x.c", ...args).status).toBe(0);
    if (how === "moved") fs.renameSync(path.join(root, ".calltree"), place);
    link(".calltree", place);
    expect(calltree(root, "callers", "leaf").stdout).toContain("top");
    // From now on it says whose it is, whatever lies around it.
    fs.renameSync(outside, path.join(place, "../neighbour"));
    expect(calltree(root, "status").stdout).toContain("--exclude x.c");
  });

  test("settings that name outside paths have them read, and no more", () => {
    const settings = { format: 1, root: "../../outside", sources: { paths: ["../outside"] } };
    const { harmless } = clone({ ".calltree/settings.json": JSON.stringify(settings) });
    expect(harmless(CALLTREE, "index --index .calltree --root .").status).toBe(0);
    expect(harmless(CALLTREE, "callers theirs").stdout).toContain("theirs");
  });

  test.each([
    ['{"format":1,"sources":{"exclude":"x"}}', /"exclude" must be a list of strings/],
    ['{"format":1,"sources":{"paths":[1]}}', /"paths" must be a list of strings/],
    ['{"format":1,"sources":{"database":{}}}', /"database" must be a string/],
    ['{"format":1,"sources":{"all":"no"}}', /"all" must be true or false/],
    ['{"format":1,"sources":[]}', /"sources" must be an object/],
    ['{"format":1,"root":3}', /"root" must be a string/],
    ["null", /names no format/],
    ["{\n\n  x", /settings\.json.*mend it/],
  ])("the settings %j get one line", (text, words) => {
    const { harmless } = clone({ ".calltree/settings.json": text });
    expectRefusal(harmless(CALLTREE, "callers leaf"), words);
  });

  test("a notice neither removes a folder nor leads to another socket", async () => {
    const { root, outside, link, harmless } = clone();
    const index = path.join(root, ".calltree");
    fs.mkdirSync(path.join(outside, "calltree-notes"));
    const address = path.join(outside, "calltree-notes/owner.sock");
    const notice = { protocol: 1, pid: 1, address, root, index };
    writeFiles(index, { "owner.json": JSON.stringify(notice) });
    expect(harmless(CALLTREE, "callers leaf").stdout).toContain("top");

    const server = net.createServer().listen(address);
    onTestFinished(() => void server.close());
    await once(server, "listening");
    link("calltree-a/owner.sock", address);
    link("calltree-b", "calltree-notes");
    expect(isOwnAddress(address)).toBe(true);
    expect(isOwnAddress(path.join(root, "calltree-a/owner.sock"))).toBe(false);
    expect(isOwnAddress(path.join(root, "calltree-b/owner.sock"))).toBe(false);
  });
});

describe("cscope.out", { tags: "long" }, () => {
  const database = (index: string, sources = "tree", root = ".") =>
    `calltree-cscope 1\n${JSON.stringify({ root, index, spelling: "project", sources })}\n`;

  test.each([
    ["../outside", "tree"],
    ["../outside", "project"],
    ["../outside/.cscope.out.calltree", "tree"],
    ["via/.cscope.out.calltree", "tree"],
    [".", "tree"],
    ["src", "tree"],
  ])("one whose index is %s (%s) counts as damaged", (index, sources) => {
    const files = { "cscope.out": database(index, sources), "src/c.c": "" };
    const { root, outside, link, harmless } = clone(files);
    expect(calltreeCscope(outside, "-b").status).toBe(0);
    link("via");
    expectRefusal(harmless(CALLTREE_CSCOPE, "-dXL -3 leaf"), /damaged/);
    expect(harmless(CALLTREE_CSCOPE, "-XL -3 leaf").stdout).toContain("top");
    expect(fs.readdirSync(root)).toEqual(["a.c", "src", "via"]);
  });

  test.each([".", "../outside"])("a link at its index is refused, with the root %s", (root) => {
    const index = ".cscope.out.calltree";
    const { outside, link, harmless } = clone({ "cscope.out": database(index, "list", root) });
    expect(calltreeCscope(outside, "-b").status).toBe(0);
    link(index, index);
    for (const line of ["-dL -3 leaf", "-L -3 leaf", "-Rb"]) {
      expectRefusal(harmless(CALLTREE_CSCOPE, line), /is a link/);
    }
  });

  test("a link to another folder's database is read, and never written", () => {
    const { outside, link, harmless } = clone();
    const options = { env: { TMPDIR: makeFolder() } };
    expect(calltreeCscope(outside, "-b").status).toBe(0);
    for (const target of ["empty", "cscope.out"]) {
      link("cscope.out", target);
      expectRefusal(harmless(CALLTREE_CSCOPE, "-Rb"), /link.*-f/);
    }
    harmless(CALLTREE_CSCOPE, "-dl", { ...options, input: "r\nq\n" });
    expect(harmless(CALLTREE_CSCOPE, "-dXL -1 theirs", options).stdout).toContain("b.c");
    link("cscope.out", "absent");
    expect(harmless(CALLTREE_CSCOPE, "-Rb").status).toBe(0);
    link("via");
    expectRefusal(harmless(CALLTREE_CSCOPE, "-Rb -f via/new.out"), /link.*-f/);
  });

  test("a link to this folder's database is followed", () => {
    const { root, outside, link } = clone();
    expect(calltreeCscope(root, "-Rb", "-f", path.join(outside, "db.out")).status).toBe(0);
    link("cscope.out", "db.out");
    expect(calltreeCscope(root, "-L", "-3", "leaf").stdout).toContain("top");
    expect(fs.readdirSync(root)).toEqual(["a.c", "cscope.out"]);
  });

  test("links among the files that it keeps in its index are not followed", () => {
    const { link, harmless } = clone({ "with space.c": "void spaced(void) {}\n" });
    link(".cscope.out.calltree/stdin.files", "victim");
    link(".cscope.out.calltree/links");
    const options = { input: '"with space.c"\n', env: { TMPDIR: makeFolder() } };
    expect(harmless(CALLTREE_CSCOPE, "-L -i - -1 spaced", options).stdout).toContain(
      "with_space.c",
    );
  });
});

describe("outputs", () => {
  const entry = (name: string) => `${JSON.stringify([name, crc32("kept")])}\n`;

  test.each(["site", "site/clone", "site/calltree-data", "site/.calltree-site.tmp"])(
    "a link at %s is refused",
    (name) => {
      const { link, harmless } = clone();
      link(name);
      expectRefusal(harmless(CALLTREE, "html -o site"), /link.* -o/);
    },
  );

  test("a site's list and journal give no right to outside files", () => {
    const { root, outside, link, harmless } = clone();
    const names = ["../../outside/victim", "via/victim", path.join(outside, "victim")];
    writeFiles(root, { "site/.calltree-site.tmp/journal-1": names.map(entry).join("") });
    link("site/via");
    link("site/.calltree-site", "LOG");
    expect(harmless(CALLTREE, "html -o site").status).toBe(0);
  });

  test.each([
    ["tags", "victim", "tags"],
    ["tags", "absent", "tags"],
    ["tags", "../clone/.git/config", "tags"],
    ["out", ".", "out/victim"],
  ])("-o is refused through a link at %s to %s", (name, target, output) => {
    const { link, harmless } = clone({ ".git/config": "" });
    link(name, target);
    expectRefusal(harmless(CALLTREE, `tags -o ${output}`), /link.* -o/);
  });

  test("-o follows the user's own links, and those that stay in the project", () => {
    const { root, outside, link } = clone({ "build/keep": "" });
    link("out", "../clone/build");
    fs.symlinkSync("victim", path.join(outside, "mine"));
    for (const output of ["out/tags", "../outside/mine"]) {
      expect(calltree(root, "tags", "-o", output).status).toBe(0);
      expect(fs.readFileSync(path.join(root, output), "utf8")).toContain("leaf");
    }
  });
});

describe("programs", () => {
  /** Makes a program that leaves a mark outside. */
  function plant(file: string, outside: string) {
    writeFiles(path.dirname(file), {
      [path.basename(file)]: `#!/bin/sh\necho ran > '${outside}/victim'\nexit 1\n`,
    });
    fs.chmodSync(file, 0o755);
    return file;
  }

  function repository() {
    const project = clone({ ".gitignore": "ignored.c\n", "ignored.c": "" });
    const git = (...args: string[]) => expect(run("git", project.root, args).status).toBe(0);
    git("init", "-q");
    git("add", ".");
    return { ...project, git };
  }

  test("git runs no monitor that the repository names", () => {
    const { root, outside, git, harmless } = repository();
    git("config", "core.fsmonitor", plant(path.join(root, "monitor"), outside));
    expect(harmless(CALLTREE, "files").lines).toEqual(["a.c"]);
  });

  test("git fetches no missing object", () => {
    const { root, outside, git, harmless } = repository();
    git("update-index", "--skip-worktree", ".gitignore");
    const blob = run("git", root, ["rev-parse", ":.gitignore"]).lines[0];
    fs.rmSync(path.join(root, ".git/objects", blob.slice(0, 2), blob.slice(2)));
    fs.rmSync(path.join(root, ".gitignore"));
    git("config", "remote.origin.url", root);
    git("config", "remote.origin.promisor", "true");
    git("config", "remote.origin.uploadpack", plant(path.join(root, "fetch"), outside));
    expect(harmless(CALLTREE, "files").lines).toContain("a.c");
  });

  test("a git in the project is not run", () => {
    const { root, outside, harmless } = repository();
    for (const name of ["git", "tools/git"]) plant(path.join(root, name), outside);
    const PATH = [".", "", path.join(root, "tools"), process.env.PATH].join(path.delimiter);
    expect(harmless(CALLTREE, "files", { env: { PATH } }).lines).toEqual(["a.c"]);
  });

  test.each(EDITORS)(
    "%s runs no node of the project's, and writes through no link",
    async (program) => {
      const { root, outside, link } = clone();
      plant(path.join(root, "node"), outside);
      link("tree.txt", "victim");
      link(".calltree/cscope.out", "victim");
      const editor = await startEditor(program, { root, vimrc: ["let $PATH = '.:' . $PATH"] });
      await editor.openTree("leaf", "leaf");
      await editor.run("CallTree! export tree.txt");
      await eventually(() => editor.messages()).toContain("Cannot write tree.txt");
      if (program === "vim") {
        await editor.run("call calltree#cscope#connect()");
        expect(fs.lstatSync(path.join(root, ".calltree/cscope.out")).isFile()).toBe(true);
      }
      expect(fs.readFileSync(path.join(outside, "victim"), "utf8")).toBe("kept");
    },
  );
});

/** Drives a real Neovim or Vim, with no configuration but the plugin, through one interface. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import readline from "node:readline";
import { attach } from "neovim";
import { expect, onTestFinished, vi } from "vitest";
import { CHECKOUT, type Files, makeFolder } from "../../support/folder";
import { childrenOf, isRunning } from "./processes";

export const NEOVIMS = (process.env.CALLTREE_TEST_NVIMS ?? "nvim").split(path.delimiter);
export const EDITORS = [...NEOVIMS, "vim"];

interface Line {
  process: ChildProcess;
  call(name: string, args: unknown[]): Promise<unknown>;
  /** Types keys, written as in a map. */
  type(keys: string): Promise<unknown>;
}

export interface Setup {
  /** The project. The editor starts in its folder. */
  files?: Files;
  root?: string;
  /** Ex commands that run before plugins load, as in a vimrc. */
  vimrc?: string[];
  plugin?: string;
  env?: NodeJS.ProcessEnv;
}

const POLLING = { timeout: 30_000, interval: 15 };

/** Asks again until the matcher that follows is content. */
export function eventually<T>(read: () => T | Promise<T>) {
  return expect.poll(read, POLLING);
}

export class Editor {
  constructor(
    private readonly line: Line,
    readonly root: string,
  ) {}

  get process() {
    return this.line.process;
  }

  async call<T = unknown>(name: string, ...args: unknown[]) {
    return (await this.line.call(name, args)) as T;
  }

  eval<T = unknown>(expression: string) {
    return this.call<T>("eval", expression);
  }

  /** Runs Ex commands as a script would. */
  run(...commands: string[]) {
    return this.call<string>("execute", commands);
  }

  /** Types as a user would, and returns when the keys are used up. */
  async type(keys: string) {
    await this.line.type(keys);
    await this.eval("1");
  }

  /** Clicks a cell of the current window. Both count from 1. */
  async click(row: number, column: number) {
    await this.run("redraw");
    await this.call("TestClick", row, column);
    await this.eval("1");
  }

  /** Opens a file with the cursor on the first match of a pattern. */
  async edit(file: string, pattern = "\\%^") {
    await this.run(`edit ${await this.call("fnameescape", file)}`, "call cursor(1, 1)");
    expect(await this.call("search", pattern, "c")).toBeGreaterThan(0);
  }

  /** Where the cursor is, as `file:line:column` from the project's root. */
  async place() {
    const [file, line, column] = await this.eval<[string, number, number]>(
      "[expand('%:p'), line('.'), col('.')]",
    );
    return `${path.relative(this.root, file)}:${line}:${column}`;
  }

  /** The rows that a tree's window shows, closed folds as one. The first window by default. */
  rows(nth = 0) {
    return this.call<string[]>("TestRows", nth);
  }

  /** The names in those rows, indented by a space for each level. */
  async outline(nth = 0) {
    return (await this.rows(nth)).map((row) => {
      const [, guides, name] = /^(.*?[▾▸─•]) (\S+)/.exec(row) ?? ["", " ", row];
      return " ".repeat((guides.length - 1) / 2) + name;
    });
  }

  /** Runs `:CallTree` and waits until the tree with this root has the focus, and all its levels. */
  async openTree(args: string, root: string) {
    await this.type(`:CallTree ${args}<CR>`);
    const isWhole = "&filetype ==# 'calltree' && get(b:, 'calltree_title', '') !~# '\\[loading]'";
    await eventually(() => this.eval(`${isWhole} ? getline(1) : ''`)).toContain(root);
  }

  /** Puts the cursor on the first row with this text. */
  async select(text: string) {
    await this.run("call cursor(1, 1)");
    expect(await this.call("search", `\\V\\C ${text}\\>`, "c")).toBeGreaterThan(0);
  }

  messages() {
    return this.run("messages");
  }

  /** The quickfix list, as `file:line:column text`. */
  async quickfix() {
    const items = await this.eval<[string, number, number, string][]>(
      "map(getqflist(), {_, i -> [fnamemodify(bufname(i.bufnr), ':p'), i.lnum, i.col, i.text]})",
    );
    return items.map(([file, line, column, text]) =>
      `${path.relative(this.root, file)}:${line}:${column} ${text}`.trim(),
    );
  }
}

export async function startEditor(program: string, setup: Setup = {}) {
  const root = setup.root ?? makeFolder(setup.files);
  const home = makeFolder({
    vimrc: [
      "set nocompatible noswapfile nomore cmdheight=5 columns=160 lines=50",
      `let &runtimepath = ${JSON.stringify(setup.plugin ?? CHECKOUT)} . ',' . &runtimepath`,
      "filetype plugin on",
      `execute 'source' fnameescape(${JSON.stringify(path.join(__dirname, "probes.vim"))})`,
      ...(setup.vimrc ?? []),
    ].join("\n"),
  });
  const env: NodeJS.ProcessEnv = { ...process.env, HOME: home, LC_ALL: "C.UTF-8", NODE_PATH: "" };
  for (const kind of ["CONFIG", "DATA", "STATE", "CACHE"]) {
    env[`XDG_${kind}_HOME`] = path.join(home, kind);
  }
  const launch = (args: string[]) =>
    spawn(program, ["-u", path.join(home, "vimrc"), "-i", "NONE", ...args], {
      cwd: root,
      env: { ...env, ...setup.env },
    });

  const line = program === "vim" ? await startVim(launch) : startNeovim(launch);
  const exited = once(line.process, "exit");
  onTestFinished(async () => {
    // The backend outlives its editor by a moment, and writes in a folder that is about to go.
    const backends = childrenOf(line.process.pid);
    line.process.kill();
    await exited;
    await vi.waitUntil(() => !backends.some(isRunning), POLLING);
  });
  const editor = new Editor(line, root);
  await eventually(() => editor.eval("v:vim_did_enter")).toBe(1);
  return editor;
}

type Launch = (args: string[]) => ChildProcess;

function startNeovim(launch: Launch): Line {
  const child = launch(["--embed", "--headless"]);
  child.stderr!.resume();
  // With a logger of its own, the package leaves `console` alone.
  const quiet = () => logger;
  const logger: never = { info: quiet, warn: quiet, error: quiet, debug: quiet } as never;
  const nvim = attach({ proc: child, options: { logger } });
  return {
    process: child,
    call: (name, args) => nvim.request("nvim_call_function", [name, args]),
    type: (keys) => nvim.input(keys),
  };
}

/** Vim connects to a port of the test's, and takes commands on that channel. */
async function startVim(launch: Launch): Promise<Line> {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as net.AddressInfo;
  const connect = `let g:test_channel = ch_open('127.0.0.1:${port}', {'waittime': 10000})`;
  const child = launch([
    "--not-a-term",
    "-T",
    "ansi",
    "-c",
    "set columns=160 lines=50",
    "-c",
    connect,
  ]);
  child.stdout!.resume();
  const [socket] = (await once(server, "connection")) as [net.Socket];
  server.close();
  socket.setNoDelay().on("error", () => {});

  const waiting = new Map<number, (answer: [boolean, unknown]) => void>();
  readline
    .createInterface({ input: socket })
    .on("error", () => {})
    .on("line", (text) => {
      const [id, answer] = JSON.parse(text);
      waiting.get(id)!(answer);
    });
  const call = async (name: string, args: unknown[]) => {
    const id = -waiting.size - 1;
    socket.write(`${JSON.stringify(["call", "TestCall", [name, args], id])}\n`);
    const [succeeded, value] = await new Promise<[boolean, unknown]>((resolve) =>
      waiting.set(id, resolve),
    );
    if (!succeeded) throw new Error(String(value));
    return value;
  };
  return { process: child, call, type: (keys) => call("TestType", [keys]) };
}

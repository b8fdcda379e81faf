/** Finds the compiler commands in what a build printed. The log is only read. */
import path from "node:path";
import type { Context } from "../context";
import { isAbsoluteAnywhere } from "../disk/disk";
import { databasePlaces } from "../landmarks";
import { languageOfName } from "../languages";
import { readTextFile } from "../read-text";
import { findCompiler, identifyDriver, programName } from "./driver";
import { parseFlags } from "./flags";
import { type Invocation, spelledFrom } from "./invocation";
import { ResponseFiles } from "./response-files";
import { guessQuoting, type Quoting, splitShellLine } from "./words";

/** `make[2]: Entering directory '/a'`, in any language: the folder is the only thing in quotes. */
const FOLDER_MESSAGE =
  /(?:^|\s)([\w.-]{0,20}(?:make|ninja)(?:\.exe)?(?:\[\d+\])?) ?: ([^'`"‘„«“]{0,60})['`"‘„«“] ?(.+?) ?['"’“»”]([^'"]{0,30})$/;

// eslint-disable-next-line no-control-regex -- a terminal's colour and erase codes
const TERMINAL_CODES = /\x1b\[[\d;?]*[a-z]/gi;

const LONGEST_MESSAGE = 4096;

/** A time stamp from a CI service, and Ninja's `[3/40]`. */
const LINE_PREFIX = /^\s*(\[?\d[\d:.TZ-]{7,}\]? )?(\[[\d/% ]+\])?/;

/** Automake finds a source with `` `test -f 'a.c' || echo '../src/'`a.c ``. */
const AUTOMAKE_SOURCE = /`test -f '[^'`]*' \|\| echo '([^'`]*)'`/g;
const SUBSTITUTION = /`[^`]*`|\$\([^()]*\)/g;

/** Programs that may have a compiler's name and a source among their arguments. */
const NO_WRAPPER = /^(echo|printf|#|:|rm|cp|mv|ln|sed|grep|fixdep|CompileC)$/;

/** The compilers of other languages, and Xcode's steps that run them. Their sources are listed as skipped. */
const FOREIGN_PROGRAM =
  /^(swiftc|swift-frontend|SwiftCompile|CompileSwift|metal|CompileMetalFile|gfortran|flang|rustc)$/;
const FOREIGN_SOURCE = /^(?!-|Compiling ).*\.(swift|metal|f|for|f\d\d|rs)$/i;

export const NO_COMMANDS =
  'has no compiler commands. Take the output of "make -nkw" after "make clean", ' +
  'of "ninja -t commands", or of "xcodebuild clean build".';

export async function readBuildLog(context: Context, file: string): Promise<Invocation[]> {
  const log = new BuildLog(context, path.dirname(file));
  for (const line of linesOf(readTextFile(file, "build log", context.encoding))) {
    log.readLine(line);
    if (context.pacer.due) await context.pacer.pause();
  }
  return log.invocations;
}

/**
 * The lines of a log that may matter, for a build that was started in `folder`. Undefined if none is
 * a command. The rest is most of a log, and may have the secrets of its environment.
 */
export function essenceOfLog(text: string, folder: string): string | undefined {
  const kept = [`calltree-make: Entering directory '${folder}'`];
  let hasCommands = false;
  for (const line of linesOf(text.replace(/\r+\n?/g, "\n"))) {
    const words = line.split(/[\s"';&|()]+/).filter(Boolean);
    const isCommand =
      words.some((word) => word === "-c" || FOREIGN_PROGRAM.test(programName(word))) ||
      (findCompiler(words) >= 0 && words.some((word) => word[0] === "@" || languageOfName(word)));
    if (words[0] === "export" && !/[;&]/.test(line)) continue;
    hasCommands ||= isCommand;
    const changesFolder =
      words.includes("cd") || (line.length < LONGEST_MESSAGE && FOLDER_MESSAGE.test(line));
    if (isCommand || changesFolder) kept.push(line);
  }
  return hasCommands ? `${kept.join("\n")}\n` : undefined;
}

function linesOf(text: string): string[] {
  const joined = text.replace(TERMINAL_CODES, "").replaceAll("\\\n", " ");
  return joined.split("\n").map((line) => line.trimEnd());
}

class BuildLog {
  readonly invocations: Invocation[] = [];

  private readonly prefixHeaders = new Map<string, string>();
  /** Where the build may have been started. A log does not say. */
  private readonly starts: string[];
  /** The folders that have been entered and not left, the newest first. */
  private readonly entered: { by: string; folder: string }[] = [];
  /** Xcode prints a `cd` on a line of its own before each command. */
  private changedTo?: string;
  private readonly responseFiles: ResponseFiles;

  constructor(
    private readonly context: Context,
    logFolder: string,
  ) {
    const root = context.disk.root.absolute;
    this.responseFiles = new ResponseFiles(context);
    const builds = [...databasePlaces(root)].map((place) => path.join(root, path.dirname(place)));
    this.starts = [logFolder, ...builds].map((folder) => spelledFrom(root, folder));
  }

  readLine(line: string): void {
    const message = line.length < LONGEST_MESSAGE && FOLDER_MESSAGE.exec(line);
    if (message) return this.noteFolder(message[1], message[3], message[2] + message[4]);
    const plain = line
      .replace(LINE_PREFIX, "")
      .replace(AUTOMAKE_SOURCE, "'$1'")
      .replace(SUBSTITUTION, "");
    this.readCommands(plain, guessQuoting(plain, this.entered[0]?.folder ?? ""), []);
  }

  private noteFolder(by: string, spelled: string, words: string): void {
    const isNinja = by.includes("ninja");
    // Other messages quote a target. Make gives folders in full.
    if (isNinja ? !words.startsWith("Entering") : !/^(\/|[a-z]:[\\/])/i.test(spelled)) return;
    if (/\*\*\*|Nothing to be done|up to date/.test(words)) return;
    const places = this.starts.map((start) => spelledFrom(start, spelled));
    const folder = places.find((place) => this.context.disk.findFolder(place)) ?? places[0];
    const open = this.entered.findIndex((entry) => entry.by === by && entry.folder === folder);
    const leaves = words.includes("Leaving") || (open >= 0 && !words.includes("Entering"));
    if (!leaves) this.entered.unshift({ by, folder });
    else if (open >= 0) this.entered.splice(open, 1);
    this.changedTo = undefined;
  }

  /** `changes` are the `cd`s that came earlier on the same line. */
  private readCommands(line: string, quoting: Quoting, changes: string[]): void {
    const outerChanges: string[][] = [];
    let words: string[] = [];
    for (const token of splitShellLine(line, quoting)) {
      if (typeof token === "string") {
        words.push(token);
        continue;
      }
      if (isChangeOfFolder(words)) changes = [...changes.slice(-32), words[words.length - 1]];
      else this.readCommand(words, quoting, changes);
      words = [];
      if (token.operator === "(") outerChanges.push(changes);
      if (token.operator === ")") changes = outerChanges.pop() ?? changes;
    }
    if (!isChangeOfFolder(words)) this.readCommand(words, quoting, changes);
    else if (line.trimStart().startsWith("cd ") && changes.length === 0) {
      this.changedTo = spelledFrom(this.folders()[0], words[words.length - 1]);
    }
  }

  private readCommand(words: string[], quoting: Quoting, changes: string[]): void {
    const program = programName(words[0] ?? "");
    if (NO_WRAPPER.test(program)) return;
    if (/^((ba|da|z)?sh|cmd)$/.test(program) && /^(-e?c|\/c)$/i.test(words[1]) && words[2]) {
      return this.readCommands(words[2], quoting, changes);
    }
    if (FOREIGN_PROGRAM.test(program)) {
      const sources = words.filter((word) => FOREIGN_SOURCE.test(word));
      for (const file of sources) this.add(file, [program, file], quoting, changes);
      return;
    }
    // A compiler with an unheard-of name still gives itself away by `-c`.
    const compiler = findCompiler(words);
    if (compiler < 0 && (!words.includes("-c") || /install|libtool/.test(program))) return;

    const command = words.slice(Math.max(compiler, 0));
    // The sources themselves may be named in a response file.
    const read = this.responseFiles.reader(quoting, (name) => {
      const places = this.folders(changes).map((folder) => spelledFrom(folder, name));
      return places.find((place) => this.context.disk.findFile(place)) ?? places[0];
    });
    const { inputs } = parseFlags(command.slice(1), identifyDriver(command).dialect, read);
    // `-include X` takes an `X.gch` if there is one, and Xcode makes no `X` beside it.
    const precompiled = /^(.+)\.[gp]ch$/.exec(command[command.indexOf("-o") + 1] ?? "")?.[1];
    for (const { path: file } of inputs) {
      if (precompiled && /\.(pch|h\w*)$/.test(file)) this.prefixHeaders.set(precompiled, file);
      const language = languageOfName(file);
      if (language && language !== "header" && !/[<>]/.test(file)) {
        this.add(file, command, quoting, changes);
      }
    }
  }

  private add(file: string, command: string[], quoting: Quoting, changes: string[]): void {
    const [directory, ...otherDirectories] = this.folders(changes);
    const assumed =
      this.entered.length === 0 &&
      !this.changedTo &&
      ![...changes, file].some((name) => isAbsoluteAnywhere(spelledFrom(".", name)));
    this.invocations.push({
      directory,
      otherDirectories,
      assumed,
      file,
      command,
      quoting,
      prefixHeaders: this.prefixHeaders,
    });
  }

  /** Where a command may have run, the likeliest first. A parallel make has many folders open. */
  private folders(changes: string[] = []): string[] {
    const entered = this.entered.slice(0, 256).map((entry) => entry.folder);
    const folders = [...(this.changedTo ? [this.changedTo] : []), ...entered, ...this.starts];
    return folders.map((folder) => changes.reduce(spelledFrom, folder));
  }
}

function isChangeOfFolder(words: string[]): boolean {
  return (words[0] === "cd" || words[0] === "pushd") && words.length > 1;
}

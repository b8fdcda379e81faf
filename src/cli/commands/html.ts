import path from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { counted, printable } from "../../formats/style";
import type { Elsewhere, PublishedTree } from "../../html/options";
import { MIN_ANCHOR_LIMIT } from "../../html/shared/addresses";
import { report } from "../messages";
import { type CommonOptions, wholeNumber, withUpdateOption } from "../options";
import { makeProgressBar } from "../progress";
import { runQuery } from "../session";

interface HtmlOptions extends CommonOptions {
  output: string;
  project?: PublishedTree[];
  external?: Elsewhere[];
  doxytags?: Elsewhere[];
  template?: string;
  dataUrl?: string;
  maxIdLength?: number;
  jobs?: number;
}

export function addHtmlCommand(program: Command): void {
  const command = program
    .command("html")
    .description("a static, hyperlinked code browser")
    .requiredOption("-o, --output <dir>", "write the site into this folder", parsePath)
    .option(
      "--project <name:dir[:revision]>",
      "publish this tree under this name; may be repeated (default: the root)",
      repeatable(parseTree),
    )
    .option(
      "--external <dir=url>",
      "link to the site that has this tree; may be repeated",
      repeatable(parseElsewhere),
    )
    .option(
      "--doxytags <file=url>",
      "link outside symbols to their Doxygen pages; may be repeated",
      repeatable(parseElsewhere),
    )
    .option(
      "--template <file>",
      "the HTML around the source, with @@code@@, @@filename@@ and @@rootdir@@",
      parsePath,
    )
    .option("--data-url <url>", "where the pages find the folder calltree-data", parseUrl)
    .option(
      "--max-id-length <n>",
      "shorten the anchors that are longer than this",
      wholeNumber(MIN_ANCHOR_LIMIT),
    )
    .option("-j, --jobs <n>", "threads to write with (default: one a core)", wholeNumber(1));
  withUpdateOption(command).action(() => writeSite(command.optsWithGlobals()));
}

function writeSite({ output, ...options }: HtmlOptions): Promise<void> {
  return runQuery({ ...options, thorough: true }, async (session) => {
    const { publish } = await import("../../html/publish");
    const { project = [], external = [], doxytags = [], template, dataUrl, jobs } = options;
    const site = { output, trees: project, externals: external, doxygenTags: doxytags };
    const bar = await makeProgressBar("Writing");
    const { pages, written, removed, stale, unbuilt } = await publish(
      session.project,
      { ...site, template, dataUrl, jobs, maxIdLength: options.maxIdLength },
      bar.show,
    ).finally(bar.clear);

    if (stale.length > 0) {
      const others = stale.length > 1 ? ` and ${counted(stale.length - 1, "other file")}` : "";
      report(
        `${stale[0]}${others} changed after indexing and got no links. Run again without --no-update.`,
      );
    }
    if (unbuilt > 0) {
      report(
        `Left out ${counted(unbuilt, "source")} that the build does not use. ` +
          'To publish every source, run "calltree index --all" first.',
      );
    }
    process.stderr.write(
      `The site has ${counted(pages, "source page")}: ${counted(written, "file")} written, ` +
        `${removed} removed. Open ${printable(path.join(output, "index.html"))}\n`,
    );
  });
}

function repeatable<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

function parsePath(text: string): string {
  if (text === "") throw new InvalidArgumentError("Give a path.");
  return path.resolve(text);
}

/** DIR may start with a drive, as `C:\src` does, and a revision may have colons. */
function parseTree(text: string): PublishedTree {
  const parts = /^([^:]+):((?:[A-Za-z]:[\\/])?[^:]+)(?::(.*))?$/s.exec(text);
  if (!parts) throw new InvalidArgumentError("Give NAME:DIR or NAME:DIR:REVISION.");
  return { name: parts[1], folder: parsePath(parts[2]), revision: parts[3] };
}

function parseElsewhere(text: string): Elsewhere {
  const parts = /^([^=]+)=(.+)$/s.exec(text);
  if (!parts) throw new InvalidArgumentError("Give a path, then =, then a URL.");
  return { path: parsePath(parts[1]), url: parseUrl(parts[2]) };
}

/** Without its last slash. */
function parseUrl(text: string): string {
  const { protocol } = URL.canParse(text) ? new URL(text) : { protocol: "https:" };
  if (text !== "" && /^(https?|file):$/.test(protocol)) return text.replace(/\/$/, "") || "/.";
  throw new InvalidArgumentError("Give an http, https or file URL, or a relative one.");
}

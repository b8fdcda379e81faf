/** Shows a declaration's comment as paragraphs, with Doxygen's commands put into words. */
import { element } from "./dom";

interface Block {
  /** `code` keeps its line breaks. */
  kind: "text" | "item" | "code" | "term";
  term?: string;
  lines: string[];
}

const TERMS = new Map(
  Object.entries({
    Returns: "return returns result",
    Throws: "throw throws exception",
    See: "see sa",
    Note: "note remark remarks attention",
    Warning: "warning",
    Deprecated: "deprecated",
    Since: "since",
    Before: "pre",
    After: "post",
    "To do": "todo",
  }).flatMap(([term, commands]) => commands.split(" ").map((command) => [command, term])),
);
/** Doxygen's, and the kernel's `@name: text`. */
const NAMED = /^(?:[@\\](?:t?param|retval)(?:\s*\[[\w, ]*\])?\s+(\S+)|@([\w.]+):(?=\s|$))\s*(.*)/;
const ITEM = /^(?:[-*+]|\(?\d+[.)]|[A-Z]{4,}:)\s/;

export function commentView(comment: string): HTMLElement {
  const view = element("div", { className: "ct-comment" });
  for (const { kind, term, lines } of blocksOf(comment)) {
    const text = lines.join(" ").trim();
    if (kind === "code") view.append(element("pre", {}, dedented(lines)));
    else if (kind !== "term") view.append(element("p", {}, ...inline(text)));
    else {
      if (!view.lastElementChild?.matches("dl")) view.append(element("dl"));
      view.lastElementChild!.append(element("dt", {}, term), element("dd", {}, ...inline(text)));
    }
  }
  return view;
}

function blocksOf(comment: string): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  let isFenced = false;
  const start = (kind: Block["kind"], lines: string[], term?: string): void =>
    void blocks.push((open = { kind, lines, term }));
  for (const line of comment.split("\n")) {
    const text = line.trim().replace(/^[@\\](?:brief|short|details)\b\s*/, "");
    const named = NAMED.exec(text);
    const [, command, rest] = /^[@\\](\w+):?\s*(.*)/.exec(text) ?? [];
    const isIndented = /^( {2}|\t)/.test(line);
    if (/^(```|[@\\](end)?(code|verbatim)\b)/.test(text)) {
      isFenced = !isFenced;
      if (isFenced) start("code", []);
      else open = undefined;
    } else if (isFenced) open!.lines.push(line);
    else if (text === "") open = undefined;
    else if (named) start("term", [named[3]], named[1] ?? named[2]);
    else if (TERMS.has(command)) start("term", [rest], TERMS.get(command));
    else if (ITEM.test(text)) start("item", [text]);
    else if (open?.kind === "code") {
      if (isIndented) open.lines.push(line);
      else start("text", [text]);
    } else if (
      isIndented &&
      (!open || (open.kind === "text" && open.lines.at(-1)!.endsWith(":")))
    ) {
      start("code", [line]);
    } else if (open) open.lines.push(text);
    else start("text", [text]);
  }
  return blocks;
}

function dedented(lines: string[]): string {
  const indent = Math.min(...lines.map((line) => line.search(/\S/)).filter((at) => at >= 0));
  return lines.map((line) => line.slice(indent)).join("\n");
}

/** The odd parts are code. */
function inline(text: string): (Node | string)[] {
  return text
    .replace(/(?<!\w)[@\\](?:[acp]|ref) ([\w:]+(?:\(\))?)/g, "`$1`")
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 === 1 ? element("code", {}, part) : part));
}

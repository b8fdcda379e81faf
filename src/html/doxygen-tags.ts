/** Reads Doxygen's tag files, which say on what page each documented name is. */
import sax from "sax";
import { groupBy } from "../base/group-by";
import { memo } from "../base/memo";
import { UserError } from "../base/user-error";
import { readTextFile } from "../sources/read-text";
import type { Elsewhere } from "./options";

export interface DoxygenTag {
  url: string;
  /** A function, a variable or a namespace: names that locals often share. */
  isValue: boolean;
  /** Of a function. */
  parameters?: number;
}

/** By qualified name. */
export type DoxygenTags = Map<string, DoxygenTag[]>;

const CLASS_KINDS = new Set(["class", "struct", "union", "interface", "concept"]);
const OTHER_NON_VALUES = new Set(["typedef", "enumeration", "enumvalue", "define"]);

/** An element, with the text of its children. */
interface Element {
  tag: string;
  attributes: Record<string, string>;
  text: string;
  fields: Map<string, string>;
}

export function readDoxygenTags(files: Elsewhere[]): DoxygenTags {
  const tags: DoxygenTags = new Map();
  for (const { path, url } of files) {
    const refusal = (reason: string): UserError =>
      new UserError(
        `${path} is not a Doxygen tag file: ${reason}. Doxygen's GENERATE_TAGFILE writes one.`,
      );
    const open: Element[] = [];
    let isTagFile = false;
    const parser = sax.parser(true);
    parser.onerror = ({ message }) => {
      throw refusal(`${message.split("\n")[0].replace(/\.$/, "")} on line ${parser.line + 1}`);
    };
    parser.ontext = parser.oncdata = (text) => {
      if (open.length > 0) open.at(-1)!.text += text;
    };
    parser.onopentag = ({ name, attributes }) => {
      isTagFile ||= name === "tagfile";
      open.push({ tag: name, attributes: attributes as never, text: "", fields: new Map() });
    };
    parser.onclosetag = () => {
      const element = open.pop()!;
      open.at(-1)?.fields.set(element.tag, element.text.trim());
      const compound = open.find(({ tag }) => tag === "compound");
      const entry = entryOf(element, compound, url);
      if (entry) memo(tags, entry[0], () => []).push(entry[1]);
    };
    parser.write(readTextFile(path, "tag file")).close();
    if (!isTagFile) throw refusal("it has no <tagfile>");
  }
  return tags;
}

/** Of overloads, the first with as many parameters. */
export function findTag(tags: DoxygenTags, name: string, signature?: string): string | undefined {
  const all = tags.get(name);
  const parameters = all && signature ? countParameters(signature) : undefined;
  return (all?.find((tag) => tag.parameters === parameters) ?? all?.[0])?.url;
}

/** By a class's own name and a member's, as `vector::size`. */
const memberIndexes = new WeakMap<DoxygenTags, Map<string, string[]>>();

/**
 * For a member whose class is known by its last name alone. Of several classes of that name, the
 * one in the fewest namespaces is meant, if there is just one such.
 */
export function findMemberTag(tags: DoxygenTags, name: string): string | undefined {
  const index = memo(memberIndexes, tags, () =>
    groupBy([...tags.keys()], (each) => each.split("::").slice(-2).join("::")),
  );
  const depthOf = (qualified: string): number => qualified.split("::").length;
  // `string` is a typedef of `basic_string`, and so are the streams of theirs.
  const found = index.get(name) ?? index.get(`basic_${name}`) ?? [];
  const [first, second] = found.toSorted((a, b) => depthOf(a) - depthOf(b));
  return first && (!second || depthOf(first) < depthOf(second)) ? findTag(tags, first) : undefined;
}

function entryOf(
  { tag, attributes, fields, text }: Element,
  compound: Element | undefined,
  base: string,
): [string, DoxygenTag] | undefined {
  const kind = tag === "enumvalue" ? tag : attributes.kind;
  const name = tag === "enumvalue" ? text.trim() : fields.get("name");
  const file = fields.get("anchorfile") ?? fields.get("filename") ?? attributes.file;
  const isEntry = tag === "compound" ? isScope(kind) : tag === "member" || tag === "enumvalue";
  if (!isEntry || !name || !file || kind === "friend") return undefined;

  const anchor = fields.get("anchor") ?? attributes.anchor;
  // Older versions of Doxygen leave out the extension.
  const url = `${base}/${file}${/\.\w+$/.test(file) ? "" : ".html"}${anchor ? `#${anchor}` : ""}`;
  const scope = isScope(compound?.attributes.kind) ? `${compound!.fields.get("name")}::` : "";
  return [
    name.startsWith(scope) ? name : scope + name,
    {
      url,
      isValue: !CLASS_KINDS.has(kind) && !OTHER_NON_VALUES.has(kind),
      parameters: kind === "function" ? countParameters(fields.get("arglist") ?? "") : undefined,
    },
  ];
}

function isScope(kind = ""): boolean {
  return kind === "namespace" || CLASS_KINDS.has(kind);
}

function countParameters(signature: string): number {
  let list = signature.slice(signature.indexOf("(") + 1);
  for (let before = ""; before !== list;) {
    before = list;
    list = list.replace(/<[^<>]*>|\([^()]*\)/g, "");
  }
  list = list.split(")")[0].trim();
  return list === "" || list === "void" ? 0 : list.split(",").length;
}

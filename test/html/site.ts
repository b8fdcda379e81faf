/** Reads a written site as its pages and its script would. */
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import vm from "node:vm";
import { SymbolStore } from "../../src/html/browser/symbol-store";
import type { SiteOptions } from "../../src/html/options";
import { publish } from "../../src/html/publish";
import {
  anchorOf,
  fragmentOf,
  lacksAnchor,
  quotesPiece,
  urlOfPage,
} from "../../src/html/shared/addresses";
import { type Fact, type NameEntry, PIECE_CALLBACK } from "../../src/html/shared/facts";
import { splitNodeName } from "../../src/html/shared/node-name";
import type { Project } from "../../src/project/api";
import { type Files, makeFolder } from "../support/folder";
import { indexed } from "../support/project";

export class Site {
  private readonly pieces = new Map<string, unknown>();
  readonly store = new SymbolStore(async (name) => this.piece(name));

  constructor(readonly folder: string) {}

  files() {
    return fs
      .readdirSync(this.folder, { recursive: true, encoding: "utf8" })
      .filter((name) => fs.statSync(path.join(this.folder, name)).isFile())
      .sort();
  }

  read(name: string) {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  url(name: string) {
    return pathToFileURL(path.join(this.folder, name)).href;
  }

  piece<T>(name: string): T {
    if (!this.pieces.has(name)) {
      const accept = (own: string, data: unknown) => this.pieces.set(own, data);
      vm.compileFunction(this.read(`calltree-data/${name}.js`), [PIECE_CALLBACK])(accept);
    }
    return this.pieces.get(name) as T;
  }

  /** The entries of all the pieces in some folders. */
  entries<T>(...folders: string[]) {
    return this.files().flatMap((name) => {
      const [, piece, folder] = /^calltree-data\/((\w+)\/\w+)\.js$/.exec(name) ?? [];
      return folders.includes(folder) ? this.piece<T[]>(piece) : [];
    });
  }

  /** The `href`s of the links with this text, in order. */
  hrefs(name: string, text: string) {
    return [...this.read(name).matchAll(/<a ([^>]*)>([^<]*)<\/a>/g)]
      .filter((match) => decode(match[2]) === text)
      .map((match) => /href="([^"]*)"/.exec(match[1])?.[1])
      .map((href) => href && decode(href));
  }

  /** Checks each link of the pages, and each that the script can make of the data. */
  checkLinks(maxIdLength?: number) {
    const dead = new Set<string>();
    const anchors = new Map<string, Set<string>>();
    const facts = this.entries<Fact>("symbols", "large");
    const keys = new Set(facts.filter((fact) => fact[1] === "symbol").map(([key]) => key));
    const links = new Set<string>();
    const addLink = (href: string, from = "index.html") =>
      links.add(new URL(href, this.url(from)).href);
    const addKey = (key: string) => keys.has(key) || dead.add(`symbol ${key}`);

    for (const name of this.files()) {
      const html = name.endsWith(".html") ? this.read(name) : "";
      const ids = attributes(html, "id");
      anchors.set(path.join(this.folder, name), new Set(ids));
      if (new Set(ids).size < ids.length) dead.add(`an anchor twice in ${name}`);
      for (const href of new Set(attributes(html, "href|src"))) addLink(href, name);
      attributes(html, "data-s")
        .flatMap((list) => list.split(" "))
        .forEach(addKey);
    }
    for (const [, page, qualified, kind, signature] of this.entries<NameEntry>("names")) {
      addLink(urlOfPage(page) + fragmentOf(anchorOf({ qualified, kind, signature }, maxIdLength)));
    }
    for (const page of this.piece<string[]>("files")) addLink(urlOfPage(page));
    for (const fact of facts) {
      if (fact[1] === "symbol" && fact[2].page) {
        const { page, line } = fact[2];
        addLink(
          urlOfPage(page) +
            fragmentOf(lacksAnchor(fact[2]) ? `${line}` : anchorOf(fact[2], maxIdLength)),
        );
      } else if (fact[1] === "uses" || fact[1] === "calls") {
        for (const [node, ...numbers] of fact[3]) {
          if (node) addKey(splitNodeName(node)[0]);
          addLink(`calltree-data/${quotesPiece(fact[2])}.js`);
          addLink(`${urlOfPage(fact[2])}#${numbers.at(-3)}`);
        }
      } else if (fact[1] === "in" || fact[1] === "out") {
        for (const node of [fact[3], fact[4]]) addKey(splitNodeName(node)[0]);
      } else if (fact[1] === "slot") addKey(fact[3]);
      else if (fact[1] === "bases" || fact[1] === "derived") addKey(fact[2]);
    }
    for (const url of [...links].map((href) => new URL(href))) {
      if (url.protocol !== "file:") continue;
      const known = anchors.get(fileURLToPath(url));
      if (!known || (url.hash && !known.has(decodeURIComponent(url.hash.slice(1))))) {
        dead.add(url.href);
      }
    }
    return { checked: links.size, dead: [...dead] };
  }
}

function attributes(html: string, name: string) {
  const tags = html.match(/<[a-z][^>]*>/g) ?? [];
  const pattern = new RegExp(` (?:${name})="([^"]*)"`);
  return tags.flatMap((tag) => pattern.exec(tag)?.[1] ?? []).map(decode);
}

export function decode(html: string) {
  const signs: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"' };
  return html.replace(/&(#?)(\w+);/g, (_, isNumber, name) =>
    isNumber ? String.fromCharCode(Number(`0${name}`)) : signs[name],
  );
}

/** Publishes the root as the project `p`. */
export async function publishTo(
  project: Project,
  output: string,
  options: Partial<SiteOptions> = {},
) {
  const trees = [{ name: "p", folder: project.location.root }];
  return publish(project, { output, trees, externals: [], doxygenTags: [], ...options });
}

export async function siteOf(files: Files, options: Partial<SiteOptions> = {}) {
  const site = new Site(makeFolder());
  await publishTo(await indexed(files), site.folder, options);
  return site;
}

/** What stands around a page's content: ours, or the user's template. */
import { isAscii } from "node:buffer";
import { foldersAround } from "../layout";
import type { PublishedTree } from "../options";
import { escapeHtml } from "./escape";
import { declaringUtf8 } from "./template";
import { pathToTop, rebasedUrl, relativeUrl } from "./urls";

export interface Frame {
  trees: PublishedTree[];
  dataUrl: string;
  template?: string;
  maxIdLength?: number;
}

/** `name` is the page's file in the site, and `title` the path that it shows. */
export function frameSource(frame: Frame, name: string, title: string, listing: Buffer): Buffer[] {
  const code = [Buffer.from('<pre class="ct-code highlight">'), listing, Buffer.from("</pre>")];
  if (frame.template === undefined) {
    const [before, after] = ownFrame(frame, name, title);
    return [Buffer.from(before), ...code, Buffer.from(after)];
  }
  const isPlain = isAscii(listing) && isAscii(Buffer.from(frame.template + title));
  const template = isPlain ? frame.template : declaringUtf8(frame.template);
  // The odd parts are the placeholders. What fills them is never searched for more.
  const parts = template.split(/(@@code@@|@@filename@@|@@rootdir@@|(?=<\/head>))/i);
  const assets = Buffer.from(assetTags(frame, name));
  const assetsAt = parts.findIndex((part, index) => index % 2 === 1 && /^(@@code@@)?$/.test(part));
  return parts.flatMap((part, index) => [
    ...(index === assetsAt ? [assets] : []),
    ...(part === "@@code@@" ? code : [Buffer.from(fill(part, name, title))]),
  ]);
}

/** The text before a page's content, and the text after it. */
export function ownFrame(frame: Frame, name: string, title: string): [string, string] {
  const parts = title.split("/");
  const { revision } = frame.trees.find((tree) => tree.name === parts[0]) ?? {};
  const link = (folder: string, text: string): string =>
    `<a href="${relativeUrl(name, `${folder}index.html`)}">${escapeHtml(text)}</a>`;
  const crumbs = [
    ...(frame.trees.length > 1 && title ? [link("", "Projects")] : []),
    ...foldersAround(title).map((folder, index) => link(`${folder}/`, parts[index])),
    `<h1>${escapeHtml(parts.at(-1) || "Projects")}</h1>`,
  ];
  const before = `<!doctype html>
<html lang="en" class="ct-site">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(parts.length > 1 ? `${parts.at(-1)} · ${parts.slice(0, -1).join("/")}` : title || "Projects")}</title>
<link rel="icon" href="data:,">
${assetTags(frame, name)}</head>
<body>
<header class="ct-bar"><nav aria-label="Path">${crumbs.join("<span>/</span>")}</nav>${revisionTag(revision)}</header>
<main>`;
  return [before, "</main>\n</body>\n</html>\n"];
}

export function revisionTag(revision: string | undefined): string {
  return revision ? `<span class="ct-revision">${escapeHtml(revision)}</span>` : "";
}

function fill(part: string, name: string, title: string): string {
  if (part === "@@filename@@") return escapeHtml(title.slice(title.indexOf("/") + 1));
  return part === "@@rootdir@@" ? pathToTop(name) : part;
}

function assetTags({ dataUrl, maxIdLength }: Frame, name: string): string {
  const data = escapeHtml(rebasedUrl(name, dataUrl));
  const limit = maxIdLength ? ` data-max-id-length="${maxIdLength}"` : "";
  const page = escapeHtml(name.replace(/\.html$/, ""));
  return (
    `<link rel="stylesheet" href="${data}/browser.css">\n` +
    `<script src="${data}/browser.js" data-top="${pathToTop(name)}" data-page="${page}"${limit}></script>\n`
  );
}

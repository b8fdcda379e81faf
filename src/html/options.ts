/** What the user asks of a site. Paths are absolute. */

export interface PublishedTree {
  name: string;
  folder: string;
  revision?: string;
}

/** A folder of sources or a tag file, and where its pages are on the web. */
export interface Elsewhere {
  path: string;
  url: string;
}

export interface SiteOptions {
  output: string;
  /** If there is none, the root, under its folder's name. */
  trees: PublishedTree[];
  externals: Elsewhere[];
  doxygenTags: Elsewhere[];
  template?: string;
  dataUrl?: string;
  /** Of a symbol's anchor. */
  maxIdLength?: number;
  jobs?: number;
}

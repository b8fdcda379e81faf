import { LRUCache } from "lru-cache";
import { Pacer } from "../../base/pacer";
import { toProjectPath } from "../../sources/paths";
import { Layer } from "../../store/layer";
import type { Snapshot } from "../../store/snapshot";
import type { UnsavedText } from "../api";
import type { Expansion } from "../indexing/expansion";
import { Revision, type Texts } from "./revision";

/** About one for each editor that shares the index. */
const MAX_DRAFTS = 4;

interface Draft {
  layer: Layer;
  expansion?: Expansion;
  /** Its revisions run one at a time. */
  latest: Promise<unknown>;
}

/** The layers of unsaved text over one stored snapshot. Each is kept for the next edit of the same files. */
export class Drafts {
  private readonly drafts = new LRUCache<string, Draft>({ max: MAX_DRAFTS });

  constructor(
    private readonly root: string,
    readonly base: Snapshot,
    /** Not a request's: another may be waiting for the same work. */
    private readonly closing: AbortSignal,
  ) {}

  /** The caller holds `base`. */
  snapshotWith(unsaved: UnsavedText[]): Promise<Snapshot> {
    const texts: Texts = new Map(
      unsaved.map(({ file, text }) => [
        toProjectPath(this.root, file),
        Buffer.from(text.replace(/^\uFEFF/, "")),
      ]),
    );
    const key = [...texts.keys()].sort().join("\0");
    const draft = this.drafts.get(key) ?? {
      layer: new Layer(this.base),
      latest: Promise.resolve(),
    };
    this.drafts.set(key, draft);
    const revised = draft.latest.then(() => this.revise(draft, texts));
    // A layer that is left half done is of no more use.
    draft.latest = revised.catch(() =>
      Object.assign(draft, { layer: new Layer(this.base), expansion: undefined }),
    );
    return revised;
  }

  private async revise(draft: Draft, texts: Texts): Promise<Snapshot> {
    const { layer, expansion } = draft;
    const isCurrent = [...texts].every(([path, text]) =>
      layer.snapshot.unsavedText(path)?.equals(text),
    );
    if (!isCurrent) {
      draft.expansion = await new Revision(this.root, layer, texts, new Pacer(this.closing)).run(
        expansion,
      );
    }
    return layer.snapshot;
  }
}

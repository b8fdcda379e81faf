import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { type DeclarationKind, Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import type { Entity } from "./entity";
import { mayBeOverloaded } from "./linking";
import { signatureKey } from "./signature";

/** Up to this many are searched in turn. Generated code has one name thousands of times. */
const MAX_SEARCHED = 8;

/** The declarations that one file has of one name, sorted into their scopes and signatures. */
export class Namesakes {
  private readonly byKind = new WeakMap<readonly Declared[], Map<DeclarationKind, Declared[]>>();
  private readonly byScope = new WeakMap<Declared[], Map<Entity, Declared[]> | null>();
  private readonly bySignature = new WeakMap<Declared[], Map<string, Declared[]> | null>();

  constructor(private readonly scopeOf: (declared: Declared) => Entity) {}

  inScope(file: IndexedFile, name: string, kind: DeclarationKind, scope: Entity): Declared[] {
    const named = file.named(name);
    const isThere = (each: Declared): boolean => each.kind === kind && this.scopeOf(each) === scope;
    if (named.length <= MAX_SEARCHED) return named.filter(isThere);
    const all = memo(this.byKind, named, () => groupBy(named, (each) => each.kind)).get(kind) ?? [];
    if (!this.byScope.has(all)) {
      // The scope of one may be a class of the same name, which asks again.
      this.byScope.set(all, null);
      this.byScope.set(all, groupBy(all, this.scopeOf));
    }
    const groups = this.byScope.get(all);
    return groups ? (groups.get(scope) ?? []) : all.filter(isThere);
  }

  /** All that could declare the same thing as this one, and perhaps a few more. */
  like(declared: Declared): Declared[] {
    const all = this.inScope(declared.file, declared.name, declared.kind, this.scopeOf(declared));
    if (all.length <= MAX_SEARCHED) return all;
    const hasOneSignature = (each: Declared): boolean =>
      mayBeOverloaded(each) && !each.has(Trait.SharesBody);
    const groups = memo(this.bySignature, all, () =>
      all.every(hasOneSignature) ? groupBy(all, signatureKey) : null,
    );
    return groups?.get(signatureKey(declared)) ?? all;
  }
}

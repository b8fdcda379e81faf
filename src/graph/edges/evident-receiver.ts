import { Access, isDefiningRole, Role } from "../../syntax/facts";
import { spelledBetween, type Use } from "../files/use";

/** In bytes. A longer function would be gone through again for each use in it. */
const MAX_LOOK_BACK = 8000;
/** `->` */
const MAX_MEMBER_GAP = 2;
/** ` **` */
const MAX_DECLARATOR_GAP = 3;

/**
 * In C, the `s` of `struct s *p; … p->name`, as far as the record alone shows it. A search for one
 * struct's member need then not read the code around the thousands that only share its name.
 */
export function evidentReceiverOf({ file, offset, made, inArguments }: Use): string | undefined {
  const inside = file.language === "c" && !made ? file.viewpoint(offset).inside : undefined;
  if (!inside) return undefined;
  const before = spelledBetween(file, Math.max(inside.start, offset - MAX_LOOK_BACK), offset);
  const base = before.at(-1);
  if (base?.access !== Access.Local || gapAfter(base, offset) > MAX_MEMBER_GAP) return undefined;
  // `f(*p).name`
  if (base.inArguments !== inArguments) return undefined;
  const tags = new Set<string | undefined>();
  before.forEach(({ name, access, role, offset: own }, at) => {
    if (name !== base.name || access !== Access.Local || !isDefiningRole(role)) return;
    const type = before[at - 1];
    const isTagged = type?.role === Role.Type && gapAfter(type, own) <= MAX_DECLARATOR_GAP;
    tags.add(isTagged ? type.name : undefined);
  });
  return tags.size === 1 ? [...tags][0] : undefined;
}

function gapAfter({ offset, name }: Use, next: number): number {
  return next - offset - name.length;
}

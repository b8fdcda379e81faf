/** Thousands of members share a name. A search for one rules the others out without expanding them. */
import { Access, isDefiningRole, Role } from "../../syntax/facts";
import type { Faults } from "../files/faults";
import { spelledBetween, type Use } from "../files/use";
import { designatedIn, type DesignatorNeeds } from "../meanings/designators";

export interface ReceiverNeeds extends DesignatorNeeds {
  faults: Faults;
}

/** In bytes. A longer function would be gone through again for each use in it. */
const MAX_LOOK_BACK = 8000;
/** `->` */
const MAX_MEMBER_GAP = 2;
/** ` **` */
const MAX_DECLARATOR_GAP = 3;

/** In C, the name of the struct whose member a use is. Undefined if it takes a closer look. */
export function structOf(parts: ReceiverNeeds, use: Use): string | undefined {
  const { file, offset, made } = use;
  if (file.language !== "c" || made || file.macroAt(offset)) return undefined;
  return byRecord(use) ?? parts.faults.contain(file, offset, undefined, () => byText(parts, use));
}

function byText(parts: ReceiverNeeds, use: Use): string | undefined {
  const located = parts.bodies.glanceAt(use);
  if (!located) return undefined;
  const from = use.file.viewpoint(use.offset);
  let receiver = designatedIn(parts, located, from);
  if (!receiver) {
    const member = located.body.code.expressionAt(located.token);
    if (member.kind === "member") receiver = parts.expressions.receiverOf(member, from);
  }
  if (receiver?.kind !== "class" || receiver.others.length > 0) return undefined;
  return parts.members.find(receiver, use.name, "any").entities[0]?.scope!.name;
}

/** The `s` of `struct s *p; … p->name`. */
function byRecord({ file, offset, inArguments }: Use): string | undefined {
  const { inside } = file.viewpoint(offset);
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

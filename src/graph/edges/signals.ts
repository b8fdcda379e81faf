import type { Expression } from "../../syntax/code/expression";
import { DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Body } from "../code/body";
import type { Viewpoint } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import type { Use } from "../files/use";
import type { Meaning } from "../meanings/meaning";
import type { Meanings } from "../meanings/meanings";
import type { Entity } from "../names/entity";

interface Needs {
  bodies: Bodies;
  meanings: Meanings;
}

export interface Connection {
  signal: Entity;
  slot: Entity;
  /** Where the slot is named. */
  use: Use;
  guess: boolean;
}

/** Qt's `connect(sender, signal, receiver, slot)`, in its forms with `&Class::name` and with `SIGNAL()`. */
export class Signals {
  constructor(private readonly parts: Needs) {}

  connectionsIn(file: IndexedFile): Connection[] {
    const { bodies } = this.parts;
    return bodies
      .usesOf(file, "connect", ({ role }) => role === Role.Call)
      .flatMap((call) => {
        const located = bodies.locate(call);
        const [sender, signal, ...rest] = located?.body.code.argumentsAt(located.token) ?? [];
        const from = file.viewpoint(call.offset);
        const signals = signal && this.functionsIn(signal, sender, located!.body, from);
        // With three arguments the receiver is `this`, or there is none.
        const [receiver, slot] =
          rest.length > 1 ? rest : [{ kind: "this", token: 0 } as const, rest[0]];
        const slots = signals && slot && this.functionsIn(slot, receiver, located!.body, from);
        if (!slots) return [];
        return signals.entities
          .filter(
            ({ isMember, isDefined, first }) =>
              isMember && (!isDefined || /\bmoc_|\.moc$/.test(first.file.path)),
          )
          .flatMap((each) =>
            slots.entities.map((to) => ({
              signal: each,
              slot: to,
              use: slots.use,
              guess: !signals.sure.includes(each) || !slots.sure.includes(to),
            })),
          );
      });
  }

  private functionsIn(
    value: Expression,
    object: Expression,
    body: Body,
    from: Viewpoint,
  ): (Meaning & { use: Use }) | undefined {
    const { meanings } = this.parts;
    const withFunctions = (meaning: Meaning, token: number): Meaning & { use: Use } => ({
      ...meaning,
      entities: meaning.entities.filter(({ kind }) => kind === Kind.Function),
      use: body.useAt(token),
    });
    if (value.kind === "address") return this.functionsIn(value.base, object, body, from);
    if (value.kind === "name") {
      return withFunctions(meanings.ofUse(body.useAt(value.token)), value.token);
    }
    // `qOverload<int>(&Class::name)` and casts choose among overloads.
    const [inner] =
      value.kind === "call"
        ? value.arguments()
        : value.kind === "cast"
          ? value.initializer.values()
          : [];
    if (inner?.kind === "address") return this.functionsIn(inner, object, body, from);
    if (inner?.kind !== "call" || inner.callee.kind !== "name") return undefined;
    const { text, token } = inner.callee;
    return withFunctions(
      meanings.ofMember({ kind: "member", base: object, arrow: true, text, token }, from),
      token,
    );
  }
}

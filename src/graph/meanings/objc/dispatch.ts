import { LRUCache } from "lru-cache";
import type { EdgeKind } from "../../answers";
import type { Viewpoint } from "../../files/declared";
import type { IndexedFile } from "../../files/indexed-file";
import { TrackedCache } from "../../files/reads";
import { Sight } from "../../files/sights";
import type { Entity } from "../../names/entity";
import type { Sign } from "../../names/method-names";
import {
  isProtocol,
  type Method,
  type ObjcClasses,
  type Owner,
  ownerOf,
  ROOT_CLASS,
} from "../../names/objc-classes";
import { type RivalNeeds, settleRivals } from "../rivals";

interface Needs extends RivalNeeds {
  objcClasses: ObjcClasses;
}

/** What is known of the object that gets a message. With no class and no protocol, it is an `id`. */
export interface Receiver {
  className?: string;
  protocols: Owner[];
  /** `+` if it is a class. */
  sign: Sign;
  /** It is of no subclass: `super`, `Store`, or `[Store alloc]`. */
  isExact?: boolean;
}

export const ANY_OBJECT: Receiver = { protocols: [], sign: "-" };

export interface Reached {
  to: Entity;
  kind: EdgeKind;
}

/** Which methods a message may run. */
export class Dispatch {
  private readonly recent = new TrackedCache<string, Reached[]>(new LRUCache({ max: 1000 }));

  constructor(private readonly parts: Needs) {}

  /** Never none: what the project does not have is a library's. */
  of(selector: string, receiver: Receiver, from: Viewpoint): Reached[] {
    const { className, protocols, sign, isExact } = receiver;
    const key = [from.file.number, selector, sign, className, isExact, ...protocols].join();
    return this.recent.of(key, () => this.work(selector, receiver, from.file));
  }

  private work(selector: string, receiver: Receiver, file: IndexedFile): Reached[] {
    const { objcClasses: classes, symbols } = this.parts;
    const { className, protocols, sign } = receiver;
    const named = classes.methodsNamed(selector);
    const methods = named.filter((each) => classes.isOfClassInSight(each, file));
    const found = this.find(methods, receiver, file);
    const overriding = receiver.isExact ? [] : this.overriding(methods, receiver);
    const foreign =
      className && classes.lineage(className, file).find((each) => classes.isForeign(each));
    const reached = [
      ...found.flatMap((rivals) => this.settle(rivals, file)),
      ...reaching(overriding, "virtual"),
    ];
    const isOpen = found.length === 0 && foreign !== undefined && foreign !== ROOT_CLASS;
    const categories = isOpen
      ? methods.filter((each) => each.sign === sign && classes.isForeign(each.owner))
      : [];
    reached.push(...reaching(categories, "guess"));
    if (foreign === className && foreign && foreign !== ROOT_CLASS && !receiver.isExact) {
      reached.push(
        ...reaching(
          methods.filter((each) => each.sign === sign && this.mayOverride(each)),
          "guess",
        ),
      );
    }

    const library = foreign ?? protocols.find((each) => classes.isForeign(each))?.slice(1, -1);
    if (!library && reached.length === 0) {
      reached.push(...reaching(likeliest(named, sign), "guess"));
    }
    if (reached.length === 0 || (library && found.length + categories.length === 0)) {
      const to = symbols.externalMethod({
        sign,
        className: library ?? className ?? "id",
        selector,
      });
      reached.unshift({ to, kind: "direct" });
    }
    const seen = new Set<Entity>();
    return reached.filter(({ to }) => seen.size < seen.add(to).size);
  }

  /**
   * What the compiler finds, nearest first: the methods of one class each. A class may declare again
   * what it only inherits, and then the search goes on to what runs.
   */
  find(methods: Method[], { className, protocols, sign }: Receiver, from: IndexedFile): Method[][] {
    const { objcClasses: classes } = this.parts;
    const ownedBy = (owner: Owner, wanted = sign): Method[] =>
      methods.filter((each) => each.owner === owner && each.sign === wanted);
    const lineage = className ? classes.lineage(className, from) : [];
    const levels = lineage.map((owner) => ownedBy(owner));
    // A class is an instance of the root class.
    if (sign === "+" && className) levels.push(ownedBy(lineage.at(-1)!, "-"));
    const found: Method[][] = [];
    for (const level of levels.filter(({ length }) => length > 0)) {
      const running = level.filter(({ runs }) => runs);
      if (running.length > 0) return [...found, running];
      if (found.length === 0) found.push(level);
      if (!classes.isImplemented(level[0].owner)) break;
    }
    if (found.length > 0) return found;
    const adopted = [...classes.withProtocols([...protocols, ...lineage], from)];
    return adopted
      .map((owner) => ownedBy(owner))
      .filter(({ length }) => length > 0)
      .slice(0, 1);
  }

  /** Those of the subclasses, or of the classes that adopt the protocols. */
  private overriding(methods: Method[], { className, protocols, sign }: Receiver): Method[] {
    const { objcClasses: classes } = this.parts;
    if (!className && protocols.length === 0) return [];
    const fits = (ancestors: Set<Owner>): boolean =>
      (!className || ancestors.has(className)) &&
      (protocols.length === 0 || protocols.some((each) => ancestors.has(each)));
    const running = methods.filter((each) => each.runs && each.sign === sign);
    // An adopter may inherit the method from a class that knows nothing of the protocol.
    const inherited = (running.length > 0 ? protocols : [])
      .flatMap((protocol) => classes.adoptersOf(protocol))
      .filter((part) => !className || classes.lineage(ownerOf(part), part.file).includes(className))
      .flatMap((part) =>
        this.find(running, { className: ownerOf(part), protocols: [], sign }, part.file),
      );
    return [...running.filter((each) => fits(classes.ancestorsOf(each))), ...inherited.flat()];
  }

  /** Its class derives from some class of a library, and no interface here declares it. */
  private mayOverride({ entity, owner, file }: Method): boolean {
    const { objcClasses: classes } = this.parts;
    const foreign = classes.lineage(owner, file).find((each) => classes.isForeign(each));
    const isUnannounced = entity.isDefined && entity.prototypes.length === 0;
    return isUnannounced && foreign !== undefined && foreign !== ROOT_CLASS;
  }

  /** Two categories, or the files of two platforms, may define one method. */
  private settle(rivals: Method[], file: IndexedFile): Reached[] {
    // A protocol and a class of one name, such as NSObject, share their methods.
    if (isProtocol(rivals[0].owner) && rivals[0].entity.isDefined) {
      return reaching(rivals, "virtual");
    }
    const from = { file, offset: 0, inside: undefined };
    const entities = rivals.map(({ entity }) => entity);
    const settled = settleRivals(this.parts, { entities, sight: Sight.Certain }, from);
    return settled.entities.map((to) => ({
      to,
      kind: settled.sure.includes(to) ? "direct" : "guess",
    }));
  }
}

export function reaching(methods: Method[], kind: EdgeKind): Reached[] {
  return [...new Set(methods.map(({ entity }) => entity))].map((to) => ({ to, kind }));
}

/** For a receiver of no known class. An `id` may be a class too, and a class is an instance of the root. */
function likeliest(methods: Method[], sign: Sign): Method[] {
  const fitting = methods.filter(
    (each) => sign === "-" || each.sign === "+" || each.owner === ROOT_CLASS,
  );
  return fitting.length > 0 ? fitting : methods;
}

import { preferring } from "../../../base/preferring";
import type { Expression } from "../../../syntax/code/expression";
import { Trait } from "../../../syntax/facts";
import { setterOf } from "../../../syntax/objc/properties";
import type { Declared, Viewpoint } from "../../files/declared";
import { type ObjcClasses, ownerOf, protocolNamed } from "../../names/objc-classes";
import type { SymbolTable } from "../../names/symbol-table";
import { externalType, type Type, UNKNOWN_TYPE } from "../../names/type";
import type { TypeResolver } from "../../names/type-resolver";
import type { ExpressionTypes } from "../expression-types";
import { ANY_OBJECT, type Dispatch, type Receiver } from "./dispatch";

interface Needs {
  dispatch: Dispatch;
  expressions: ExpressionTypes;
  objcClasses: ObjcClasses;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** Methods that give an object of their receiver's class, even where they are declared to give an `id`. */
const RELATED = /^_*(?:(?:alloc|new|init)(?![a-z])|(?:self|retain|autorelease)$)/;
/** What a library's collection gives of its last type argument. */
const GIVES_ELEMENT = /^(?:(?:first|last|any|next)Object|objectAtIndex:|objectForKey:)$/;

/** The types of Objective-C's expressions. That of a class, as a value, is `Class<Store *>`. */
export class ObjectTypes {
  constructor(private readonly parts: Needs) {}

  /** Undefined where the rules of C apply. */
  of(expression: Expression, from: Viewpoint): Type | undefined {
    const { expressions } = this.parts;
    switch (expression.kind) {
      case "name":
        return this.ofName(expression.text, from);
      case "message":
        return this.resultOf(expression.selector, expression.receiver, from);
      case "member": {
        const receiver = !expression.arrow && this.receiverOf(expression.base, from);
        if (!receiver) return undefined;
        const { getter } = this.accessorsOf(expression.text, receiver, from);
        return this.resultOf(getter, expression.base, from);
      }
      case "index": {
        const base = expressions.of(expression.base, from);
        const isCollection = base.name.startsWith("NS") && base.pointers === 1;
        return isCollection ? base.arguments.at(-1) : undefined;
      }
      case "local":
        // `__weak typeof(self) weakSelf = self;`
        return expression.variable.type.endsWith("?")
          ? expressions.of(expression.variable.initializer(), from)
          : undefined;
      default:
        return undefined;
    }
  }

  /** Undefined if it is no object, or of no known type. */
  receiverOf(expression: Expression, from: Viewpoint): Receiver | undefined {
    const receiver = receiverOfType(this.parts.expressions.of(expression, from));
    if (!receiver?.className) return receiver;
    if (expression.kind !== "name" || expression.text !== "super") {
      return { ...receiver, isExact: this.isExact(expression, from) };
    }
    const [, className] = this.parts.objcClasses.lineage(receiver.className, from.file);
    return { ...receiver, className, isExact: true };
  }

  /** Dot syntax needs no `@property`: any methods that are named as accessors will do. */
  accessorsOf(
    name: string,
    { className, protocols }: Receiver,
    { file }: Viewpoint,
  ): { getter: string; setter: string; property?: Declared } {
    const { objcClasses: classes } = this.parts;
    const lineage = className ? classes.lineage(className, file) : [];
    const property = [...classes.withProtocols([...lineage, ...protocols], file)]
      .flatMap((owner) => classes.fieldsOf(owner, name, file))
      .find((field) => field.has(Trait.Property));
    const [getter, setter] = property?.detail.parameters ?? [name, setterOf(name)];
    return { getter, setter, property };
  }

  private ofName(name: string, from: Viewpoint): Type | undefined {
    const { types } = this.parts;
    if (name === "self" || name === "super") {
      const around = [...(from.inside?.outwards() ?? [])];
      const part = around.find((each) => each.has(Trait.Interface));
      if (!part) return undefined;
      const type = types.resolve(`${ownerOf(part)}*`, from);
      return around.some((each) => each.has(Trait.OfClassObject)) ? classOf(type) : type;
    }
    return this.namesClass(name, from) ? classOf(types.resolve(`${name}*`, from)) : undefined;
  }

  /** A library's class is known by its capital, with small letters after it. */
  private namesClass(name: string, from: Viewpoint): boolean {
    const { entities } = this.parts.types.lookUpPath(name, from, "any");
    if (entities.length > 0) return entities.every(({ isType }) => isType);
    return /^[A-Z]\w*[a-z]|^NS[A-Z]+$/.test(name) && name !== "NSApp";
  }

  private isExact(expression: Expression, from: Viewpoint): boolean {
    if (expression.kind === "name") return this.namesClass(expression.text, from);
    if (expression.kind !== "message" || !RELATED.test(expression.selector)) return false;
    const { selector, receiver } = expression;
    if (receiver.kind === "name" && receiver.text === "super") return false;
    // A class with an `alloc` of its own may give an object of another, as a class cluster does.
    const lineage = this.parts.objcClasses.lineage(
      this.parts.expressions.of(expression, from).name,
      from.file,
    );
    const allocates = ["alloc", "allocWithZone:"]
      .flatMap((each) => this.parts.objcClasses.methodsNamed(each))
      .some(({ owner, runs }) => runs && lineage.slice(0, -1).includes(owner));
    return !allocates && !/^_*new./.test(selector) && this.isExact(receiver, from);
  }

  private resultOf(selector: string, target: Expression, from: Viewpoint): Type {
    const { dispatch, expressions, objcClasses, symbols, types } = this.parts;
    const own = expressions.of(target, from);
    const receiver = this.receiverOf(target, from);
    if (!receiver) return UNKNOWN_TYPE;
    const instance = receiver.sign === "+" ? (own.arguments[0] ?? UNKNOWN_TYPE) : own;
    if (selector === "class") return classOf(instance);
    if (selector === "self") return own;

    const found = dispatch.find(objcClasses.methodsNamed(selector), receiver, from.file).flat();
    const [declared] = preferring(
      found.flatMap(({ entity }) => symbols.declarationsOf(entity)),
      ({ detail }) => detail.type !== "id",
      ({ defines }) => !defines,
    );
    const written = declared?.detail.type ?? "id";
    if (written === "instancetype" || (written === "id" && RELATED.test(selector))) return instance;
    if (declared) return types.ofDeclared(declared);
    const element = own.pointers === 1 && GIVES_ELEMENT.test(selector) && own.arguments.at(-1);
    return element || UNKNOWN_TYPE;
  }
}

function classOf(instance: Type): Type {
  return externalType("Class", [instance]);
}

function receiverOfType(type: Type): Receiver | undefined {
  const { kind, name, pointers, entity } = type;
  // Among type arguments, a class has a `*` and a protocol has none.
  const protocols = type.arguments
    .filter((each) => each.pointers === 0 && each.name !== "id" && each.kind !== "unknown")
    .map((each) => protocolNamed(each.name));
  // As plain C spells `id` and `Class`.
  if (name === "objc_object") return undefined;
  if (name === "objc_class") return { ...ANY_OBJECT, sign: "+" };
  if (name === "id" && pointers === 0) return { ...ANY_OBJECT, protocols };
  if (name === "Class" && pointers === 0) {
    const instance = type.arguments[0] && receiverOfType(type.arguments[0]);
    return { ...(instance ?? { protocols }), sign: "+" };
  }
  const isObject =
    kind === "external" || (kind === "class" && (entity!.first?.has(Trait.Interface) ?? true));
  return isObject && pointers === 1 ? { className: name, protocols, sign: "-" } : undefined;
}

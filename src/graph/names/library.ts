/**
 * What is known of types from outside the project: the standard library's, and those of other
 * libraries that are named as it names its own (`flat_hash_map`, `intrusive_ptr`, `QList`).
 */
import {
  builtinType,
  externalType,
  pointerTo,
  type Type,
  UNKNOWN_TYPE,
  withConst,
  withReference,
} from "./type";

const SEQUENCE = /(?:vector|deque|list|array|span|queue|stack|set)$/i;
const MAP = /(?:map|hash)$/i;
const HOLDER = /(?:ptr|pointer|optional|^iterator|^atomic|^reference_wrapper|^expected)$/i;
const OWNER = /(?:ptr|pointer|^optional|^pair|^tuple|^variant)$/i;
const BORROWER = /weak|span|initializer_list|^QPointer$/i;
const STRING = /^w?(?:basic_)?string(?:_view)?$/;

const SIZE = builtinType("unsigned long");
const BOOL = builtinType("bool");
const STRING_TYPE = externalType("string");

/** As on the 64-bit systems that most code is read on. */
const INTEGER_TYPEDEFS = new Map(
  Object.entries({
    "unsigned long": "size_t uint64_t uintptr_t uintmax_t",
    long: "ssize_t ptrdiff_t int64_t intptr_t intmax_t off_t time_t streamsize",
    "unsigned int": "uint32_t mode_t",
    int: "int32_t pid_t",
    "unsigned short": "uint16_t",
    short: "int16_t",
    "unsigned char": "uint8_t",
    "signed char": "int8_t",
  }).flatMap(([type, names]) => names.split(" ").map((name) => [name, builtinType(type)])),
);

export function libraryType(name: string, typeArguments: Type[]): Type {
  if (name === "basic_string") return STRING_TYPE;
  return INTEGER_TYPEDEFS.get(name) ?? externalType(name, typeArguments);
}

export function isString(type: Type): boolean {
  return type.kind === "external" && type.pointers === 0 && STRING.test(type.name);
}

function argument(type: Type, index: number): Type {
  return type.arguments[index] ?? UNKNOWN_TYPE;
}

/** What a loop over it gives. */
export function elementOf(type: Type): Type | undefined {
  if (isString(type)) return builtinType("char");
  if (type.arguments.length >= 2 && MAP.test(type.name)) {
    return withConst(externalType("pair", type.arguments.slice(0, 2)), type.isConst);
  }
  return SEQUENCE.test(type.name) ? withConst(argument(type, 0), type.isConst) : undefined;
}

/** What `[]` gives. */
export function subscriptOf(type: Type): Type | undefined {
  if (type.arguments.length >= 2 && MAP.test(type.name)) {
    return withConst(argument(type, 1), type.isConst);
  }
  const held = pointeeOf(type);
  return held ? pointerTo(held, -1) : elementOf(type);
}

/** What `*` and `->` reach. */
export function pointeeOf(type: Type): Type | undefined {
  if (!HOLDER.test(type.name)) return undefined;
  return type.name === "atomic" ? pointerTo(argument(type, 0), -1) : argument(type, 0);
}

function iteratorOf(type: Type): Type {
  return externalType("iterator", [elementOf(type) ?? UNKNOWN_TYPE]);
}

/** `vector<T>::iterator` */
export function memberTypeOf(type: Type, name: string): Type {
  if (/iterator$/i.test(name)) return iteratorOf(withConst(type, /^const/i.test(name)));
  if (name === "size_type") return SIZE;
  if (name === "mapped_type" || name === "second_type") return argument(type, 1);
  if (/^(?:value_type|(?:const_)?reference)$/.test(name)) {
    return elementOf(type) ?? argument(type, 0);
  }
  // A trait's result could be any of our types.
  return type.arguments.length > 0 || name === "type" ? UNKNOWN_TYPE : libraryType(name, []);
}

/** `pair.second` */
export function fieldOf(type: Type, name: string): Type {
  const index = ["first", "second"].indexOf(name);
  if (type.name === "pair" && index >= 0) return withConst(argument(type, index), type.isConst);
  // A generated header's struct may well hold the project's own objects.
  return UNKNOWN_TYPE;
}

/** What it destroys when it is destroyed. */
export function ownedBy(type: Type): Type[] {
  if (!OWNER.test(type.name) && !SEQUENCE.test(type.name) && !MAP.test(type.name)) return [];
  if (BORROWER.test(type.name)) return [];
  return type.arguments.slice(
    0,
    /^(?:pair|tuple|variant)$/.test(type.name) ? Infinity : MAP.test(type.name) ? 2 : 1,
  );
}

/** What a method such as `emplace_back` makes of its arguments, once `skipped` of them are passed over. */
export function emplacedBy(
  type: Type,
  method: string,
): { made: Type; skipped: number } | undefined {
  if (!/^(?:try_)?emplace(?:_back|_front)?$/.test(method)) return undefined;
  if (MAP.test(type.name)) return { made: argument(type, 1), skipped: 1 };
  const takesPosition = method === "emplace" && /(?:vector|deque|list)$/i.test(type.name);
  return { made: argument(type, 0), skipped: Number(takesPosition) };
}

/** What a container's method converts its one argument to. */
export function takenBy(type: Type, method: string): Type | undefined {
  if (type.kind !== "external" || type.pointers > 0) return undefined;
  const isKeyed = MAP.test(type.name) || /set$/i.test(type.name);
  const takes = isKeyed ? /^(?:find|count|contains|at|operator\[\])$/ : /^push(?:_back|_front)?$/;
  return takes.test(method) ? type.arguments[0] : undefined;
}

/** Whether a function or class of this name gives back a callable that calls its first argument. */
export function wrapsCallable(name: string): boolean {
  return /^(?:bind|bind_front|function|mem_fn|c?ref|move|forward)$/.test(name);
}

/** Whether a container's method of this name puts its argument in. */
export function keepsArgument(method: string): boolean {
  return /^(?:(?:push|emplace)(?:_back|_front)?|insert|append|store)$/.test(method);
}

/** What a method returns. */
export function resultOf(type: Type, method: string): Type {
  if (/^(?:size|length|count|capacity)$/.test(method)) return SIZE;
  if (method === "empty") return BOOL;
  if (isString(type)) {
    if (method === "c_str" || method === "data") {
      return pointerTo(withConst(builtinType("char"), true));
    }
    if (/^(?:substr|append|assign|replace)$/.test(method)) return type;
    if (method.includes("find")) return SIZE;
  }
  if (method === "str" && type.arguments.length === 0) return STRING_TYPE;
  if (HOLDER.test(type.name)) {
    const holdsValue = /^(?:optional|atomic|reference_wrapper|expected)$/.test(type.name);
    if (/^(?:get|release|data|value|value_or|load|exchange)$/.test(method)) {
      return pointerTo(argument(type, 0), holdsValue ? 0 : 1);
    }
    if (method === "lock") return type;
  }
  const element = elementOf(type);
  if (!element) return resultWithout(type);
  if (/^(?:c?r?(?:begin|end)|find|(?:lower|upper)_bound|erase)$/.test(method)) {
    return iteratorOf(type);
  }
  if (/^(?:front|back|top|first|last|emplace_back|emplace_front)$/.test(method)) return element;
  if (method === "at" || method === "value") return subscriptOf(type)!;
  if (method === "data") return pointerTo(element);
  if (!/^(?:insert|emplace|try_emplace)$/.test(method)) return resultWithout(type);
  return /set$|map$/i.test(type.name)
    ? externalType("pair", [iteratorOf(type), BOOL])
    : iteratorOf(type);
}

/** A type from outside that holds none of ours can give none of ours. */
function resultWithout(type: Type): Type {
  const holdsOurs = (each: Type): boolean =>
    each.kind === "class" || each.kind === "unknown" || each.arguments.some(holdsOurs);
  return holdsOurs(type) ? UNKNOWN_TYPE : FOREIGN;
}

/** Some type from outside the project. */
export const FOREIGN = externalType("?");

/** What a function from outside the project returns. */
export function resultOfFunction(
  name: string,
  typeArguments: Type[],
  argumentType: (index: number) => Type,
): Type {
  const given = typeArguments[0] ?? UNKNOWN_TYPE;
  if (
    /^(?:move|forward|as_const|exchange|min|max|next|prev|find|find_if|lower_bound|upper_bound)$/.test(
      name,
    )
  ) {
    return withReference(argumentType(0), name === "move" ? "&&" : "?");
  }
  if (name === "make_unique" || name === "make_shared" || name.endsWith("_pointer_cast")) {
    return externalType("shared_ptr", [given]);
  }
  if (name === "make_pair") return externalType("pair", [argumentType(0), argumentType(1)]);
  if (name === "begin" || name === "end") return iteratorOf(argumentType(0));
  if (name === "addressof") return pointerTo(argumentType(0));
  if (name === "to_string" || name === "string") return STRING_TYPE;
  if (name === "strlen") return SIZE;
  if (name === "get" && /^\d+$/.test(given.name)) {
    return withReference(argument(argumentType(0), Number(given.name)), "?");
  }
  if (name === "get" || name === "declval") return withReference(given, "?");
  if (name.endsWith("_cast")) return given;
  if (
    typeArguments.length > 0 &&
    (SEQUENCE.test(name) || MAP.test(name) || HOLDER.test(name) || name === "pair")
  ) {
    return externalType(name, typeArguments);
  }
  return INTEGER_TYPEDEFS.get(name) ?? UNKNOWN_TYPE;
}

/** A name from outside the project, of which nothing more is known. */
export function mayBeAnyTypedef(type: Type): boolean {
  return type.kind === "external" && type.arguments.length === 0 && !isString(type);
}

import { Tok } from "./kinds";

export interface Keyword {
  text: string;
  kind: Tok;
  /** In C it is an ordinary name. */
  cppOnly: boolean;
}

const TABLE: [kind: Tok, both: string, cppOnly?: string][] = [
  [
    Tok.BuiltinType,
    "void char short int long float double signed unsigned _Bool _Complex __int128 __int64 __signed__",
    "bool wchar_t char8_t char16_t char32_t",
  ],
  [Tok.Auto, "auto __auto_type"],
  [Tok.Typeof, "typeof __typeof __typeof__", "decltype"],
  [Tok.Const, "const __const"],
  [
    Tok.Specifier,
    "inline __inline __inline__ __forceinline volatile __volatile__ register restrict __restrict " +
      "__restrict__ _Atomic _Noreturn _Thread_local __thread __extension__",
    "mutable explicit constexpr consteval constinit thread_local export",
  ],
  [Tok.Static, "static"],
  [Tok.Extern, "extern"],
  [Tok.Typedef, "typedef"],
  [Tok.Virtual, "", "virtual"],
  [Tok.Friend, "", "friend"],
  [Tok.Struct, "struct union", "class"],
  [Tok.Enum, "enum"],
  [Tok.Namespace, "", "namespace"],
  [Tok.Using, "", "using"],
  [Tok.Template, "", "template"],
  [Tok.Typename, "", "typename"],
  [Tok.Operator, "", "operator"],
  [Tok.AccessLabel, "", "public protected private"],
  [
    Tok.Attribute,
    "__attribute__ __attribute __declspec _Alignas _Pragma __pragma asm __asm __asm__",
    "alignas noexcept",
  ],
  [Tok.StaticAssert, "_Static_assert", "static_assert"],
  [Tok.Requires, "", "requires"],
  [Tok.Sizeof, "sizeof _Alignof __alignof __alignof__", "alignof typeid"],
  [Tok.Control, "if for while switch", "catch"],
  [Tok.Lead, "else do", "try"],
  [Tok.Case, "case default"],
  [Tok.Goto, "goto"],
  [Tok.Return, "return", "co_return co_yield"],
  [Tok.Throw, "", "throw"],
  [Tok.New, "", "new"],
  [Tok.This, "", "this"],
  [Tok.Cast, "", "static_cast dynamic_cast const_cast reinterpret_cast"],
  [Tok.Boolean, "", "true false"],
  [Tok.Nullptr, "", "nullptr"],
  [Tok.OtherKeyword, "break continue _Generic", "delete co_await and or not xor"],
];

function keywordsOf(words: string, kind: Tok, cppOnly: boolean): Keyword[] {
  return words ? words.split(" ").map((text) => ({ text, kind, cppOnly })) : [];
}

export const KEYWORDS: Keyword[] = TABLE.flatMap(([kind, both, cppOnly = ""]) => [
  ...keywordsOf(both, kind, false),
  ...keywordsOf(cppOnly, kind, true),
]);

/** Small projects that several tests share. */

/** main → A → B → C → D, and `other` calls D twice. */
export const CHAIN = {
  "a.c": "void B(void);\nvoid A(void) {\n  B();\n}\nint main(void) {\n  A();\n}\n",
  "lib/b.c": [
    "void D(void) {}",
    "void C(void) {\n  D();\n}",
    "void B(void) {\n  /* é */ C();\n}",
    "void other(void) {\n  D();\n  if (1) D();\n}\n",
  ].join("\n"),
};

/** The outline of the callers of D, as it opens. */
export const CALLERS_OF_D = ["D", " C", "  B", "   A", " other"];

/** `busy` has this many callers, in files of ten. */
export function crowd(callers: number) {
  const files: Record<string, string> = { "busy.c": "void busy(void) {}\n" };
  for (let at = 0; at < callers; at++) {
    const file = `users/u${String(Math.floor(at / 10)).padStart(3, "0")}.c`;
    const name = `user${String(at).padStart(4, "0")}`;
    files[file] = `${files[file] ?? "void busy(void);\n"}void ${name}(void) { busy(); }\n`;
  }
  return files;
}

import fc from "fast-check";
import { expect, test } from "vitest";
import { Documents } from "../../src/lsp/documents";

const text = fc.array(fc.constantFrom("a", "é", "😀", "\n", "\r\n"), { maxLength: 8 });
const edit = fc.record({ from: fc.nat(), length: fc.nat(4), inserted: text });

test.each(["utf-8", "utf-16"] as const)(
  "edits in %s columns keep the server's text the client's",
  (encoding) => {
    const positionAfter = (pieces: string[]) => {
      const lines = pieces.join("").split("\n");
      const last = lines.at(-1)!;
      return {
        line: lines.length - 1,
        character: encoding === "utf-8" ? Buffer.byteLength(last) : last.length,
      };
    };
    const property = fc.property(text, fc.array(edit), (start, edits) => {
      const pieces = [...start];
      const documents = Object.assign(new Documents(), { encoding });
      documents.open("/nowhere.c", pieces.join(""));
      for (const { from, length, inserted } of edits) {
        const at = from % (pieces.length + 1);
        const [start, end] = [at, at + length].map((count) =>
          positionAfter(pieces.slice(0, count)),
        );
        documents.change("/nowhere.c", [{ range: { start, end }, text: inserted.join("") }]);
        pieces.splice(at, length, ...inserted);
      }
      expect(documents.unsaved()).toEqual([{ file: "/nowhere.c", text: pieces.join("") }]);
    });
    fc.assert(property, { seed: 1 });
  },
);

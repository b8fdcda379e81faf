import { installAdvice } from "../../../base/package";
import { UserError } from "../../../base/user-error";
import type { Engine, Excerpt, SyntaxNode } from "./engine";
import { loadNativeEngine } from "./native";
import { loadWebAssemblyEngine } from "./webassembly";

/** A fault of the installation. It must not be held against the file or function being read. */
export class ParserUnavailableError extends UserError {}

let engine: Engine | undefined;

/** The engine is loaded at the first parse, which most queries never reach. */
export function parseExcerpt(excerpt: Excerpt): SyntaxNode | null {
  try {
    return (engine ??= loadEngine())(excerpt);
  } catch (error) {
    // After a trap, WebAssembly's memory cannot be trusted. The next parse loads an engine anew.
    engine = undefined;
    throw error;
  }
}

/** The native one starts sooner. Both give the same trees. */
export function loadEngine(): Engine {
  const faults: string[] = [];
  for (const load of [loadNativeEngine, loadWebAssemblyEngine]) {
    try {
      return load();
    } catch (error) {
      faults.push((error as Error).message.trim().split("\n")[0]);
    }
  }
  throw new ParserUnavailableError(
    `The parser loads neither as native code (${faults[0]}) nor as WebAssembly (${faults[1]}). ` +
      installAdvice(),
  );
}

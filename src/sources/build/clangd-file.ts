/** Reads what a project's `.clangd` says about its build. */
import type { Context } from "../context";
import { CLANGD_NAME } from "../landmarks";
import { statIfAny } from "../paths";
import { readTextFile } from "../read-text";

export interface ClangdSettings {
  /** The folder of the compilation database, or of a `compile_flags.txt`. */
  databaseFolder?: string;
  addedFlags: string[];
}

interface Fragment {
  If?: unknown;
  CompileFlags?: { CompilationDatabase?: unknown; Add?: unknown } | null;
}

/** The file is another tool's, so a broken one costs only a note. */
export async function readClangdFile({ disk, notes, encoding }: Context): Promise<ClangdSettings> {
  const settings: ClangdSettings = { addedFlags: [] };
  const file = disk.dependOn(CLANGD_NAME);
  if (!statIfAny(file)?.isFile()) return settings;
  disk.watch(CLANGD_NAME);
  try {
    for (const fragment of await parseFragments(readTextFile(file, "file", encoding))) {
      // A fragment with a condition is for some files only.
      if (!fragment?.CompileFlags || fragment.If) continue;
      const { CompilationDatabase: folder, Add } = fragment.CompileFlags;
      if (typeof folder === "string") {
        settings.databaseFolder = /^(Ancestors|None|)$/.test(folder) ? undefined : folder;
      }
      settings.addedFlags.push(...[Add].flat().filter((flag) => typeof flag === "string"));
    }
  } catch (error) {
    const [cause] = (error as Error).message.split("\n");
    notes.add(`${CLANGD_NAME} is not used until it is mended: ${cause.replace(/[:.]$/, "")}.`);
  }
  return settings;
}

async function parseFragments(text: string): Promise<(Fragment | null)[]> {
  const { parseAllDocuments } = await import("yaml");
  return parseAllDocuments(text, { schema: "failsafe", uniqueKeys: false }).map((document) => {
    if (document.errors.length > 0) throw document.errors[0];
    return document.toJS();
  });
}

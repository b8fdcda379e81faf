import { boundedCache } from "../../base/bounded-cache";
import { CodeAnalysis } from "../../syntax/code/analysis";
import type { LocalVariable } from "../../syntax/code/expression";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import type { SourceTexts } from "../files/source-texts";
import { spelledAs, spelledBetween, type Use } from "../files/use";
import { Body } from "./body";

/** A use in the body that has it. */
export interface Located {
  body: Body;
  token: number;
}

/** Where the rest of the graph gets uses from, and the code around them. */
export class Bodies {
  private readonly cache = boundedCache<Declared, Body>(64, (body) => body.code.size);

  constructor(private readonly texts: SourceTexts) {}

  /** Undefined if the file is no longer what was indexed. What hangs on it is then a guess. */
  of(declared: Declared): Body | undefined {
    let body = this.cache.get(declared);
    if (body) return body;
    const text = this.texts.indexed(declared.file);
    if (!text) return undefined;
    body = new Body(declared, new CodeAnalysis(text, declared.file.language, declared));
    this.cache.set(declared, body);
    return body;
  }

  locate(use: Use): Located | undefined {
    const { inside } = use.file.viewpoint(use.offset);
    const body = inside && this.of(inside);
    const token = body?.tokenOf(use);
    return token === undefined ? undefined : { body: body!, token };
  }

  localAt(use: Use): LocalVariable | undefined {
    const located = this.locate(use);
    return located?.body.code.localAt(located.token);
  }

  usesOf(file: IndexedFile, name: string): Use[] {
    return spelledAs(file, name);
  }

  /** Those that a declaration makes itself, without those of the macros and methods inside it. */
  usesIn(declared: Declared, wanted: (use: Use) => boolean): Use[] {
    const { file, nameOffset, end } = declared;
    return spelledBetween(file, nameOffset, end).filter(
      (use) => wanted(use) && file.containersAt(use.offset).includes(declared),
    );
  }

  /** For a query that is done with a file. What is dropped young costs the collector nothing. */
  forget(): void {
    this.cache.clear();
  }
}

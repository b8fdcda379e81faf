/** The work of a worker thread: from paths to what the store takes. */
import { ReusedBuffer } from "../../base/reused-buffer";
import { lastAtOrBefore } from "../../base/sorted";
import { UserError } from "../../base/user-error";
import { isUndecided } from "../../sources/languages";
import { toAbsolutePath } from "../../sources/paths";
import { readSource } from "../../sources/read-source";
import { guessEncoding } from "../../sources/text/guess-encoding";
import { type CatalogEntry, digestOf, Due, useNote } from "../../store/catalog";
import { IndexDamagedError } from "../../store/errors";
import { addMentions } from "../../store/mentions";
import { PostingBuffer } from "../../store/postings";
import { encodeRecord } from "../../store/record-format";
import { VarintWriter } from "../../store/varint";
import { Extractor } from "../../syntax/extractor";
import { type FileFacts, Trait } from "../../syntax/facts";
import { ParserUnavailableError } from "../../syntax/grammar/engines/choose";
import { selfNamingMacros } from "../../syntax/macros/circles";
import type { Expansions } from "../../syntax/macros/expansions";
import { Layout } from "../../syntax/macros/layout";
import type { Lexer } from "../../syntax/tokens/lexer";
import type { Expansion } from "./expansion";
import { expands, type ParsedBatch, type ParsedFile, type ParseJob, unparsed } from "./parse-job";
import { trustedStampOf } from "./stamp";

/** Its buffers serve file after file, and stay as large as the largest of them needed. */
export class FileParser {
  private readonly extractor = new Extractor();
  private readonly sources = new ReusedBuffer();
  private readonly records = new VarintWriter();
  private readonly postings = new PostingBuffer();
  private listedNames = "";

  constructor(private readonly root: string) {}

  /** Once its records have `maxBytes`, it leaves the other jobs undone. */
  parse(jobs: ParseJob[], expansion?: Expansion, maxBytes = Infinity): ParsedBatch {
    const { records, postings } = this;
    // A batch that failed may have left something.
    records.take();
    postings.take();
    this.listedNames = "";
    const files: ParsedFile[] = [];
    while (files.length < jobs.length && records.length < maxBytes) {
      files.push(this.parseOrSkip(jobs[files.length], expansion));
    }
    return {
      files,
      // Copies, which can be handed to another thread.
      records: new Uint8Array(records.take()),
      postings: postings.take().slice(),
      listedNames: this.listedNames,
    };
  }

  private parseOrSkip(job: ParseJob, expansion: Expansion | undefined): ParsedFile {
    // The stamp is taken first: an edit during the read must not pass for what was read.
    const stamp = trustedStampOf(toAbsolutePath(this.root, job.path));
    try {
      return this.parseOne(job, unparsed(job, stamp, ""), expansion);
    } catch (error) {
      if (endsUpdate(error)) throw error;
      const skipped =
        error instanceof UserError
          ? error.message
          : `the parser failed (${String(error)}); please report it`;
      return unparsed(job, stamp, skipped);
    }
  }

  private parseOne(job: ParseJob, blank: ParsedFile, expansion: Expansion | undefined): ParsedFile {
    const { extractor, records } = this;
    const { number, path, language, knownDigest, task } = job;
    const source = job.text ?? this.read(job, blank.entry);
    const digest = digestOf(source, blank.entry.encoding);
    const isSame = digest === knownDigest;
    const isExpanded = isSame && expands(job);
    const maySkim = !isSame && task === "directives" && !isUndecided(language);
    const directives = maySkim ? extractor.extractDirectives(source, language) : undefined;
    const isSkimmed = directives !== undefined && !othersNeedCode(directives, source);
    let [facts, expansions]: [FileFacts?, Expansions?] = [];
    if (isExpanded) [facts, expansions] = this.expand(job, source, expansion!);
    else if (isSkimmed) facts = directives;
    else if (!isSame) facts = extractor.extract(source, language);
    if (!facts) return { ...blank, same: true, isExpanded };

    const names = addMentions(this.postings, number, path, facts, expansions?.needs);
    if (names.length > 0) this.listedNames += `${names.join("\n")}\n`;
    const record = encodeRecord(path, source.length, facts, (size) => records.allocate(size));
    const { declarations, occurrences } = facts;
    const hasCode =
      isSkimmed ||
      facts.hasCode ||
      facts.language === "assembly" ||
      declarations.some(({ traits }) => traits & Trait.Busy);
    const failures = expansions?.failures.map(({ macro, offset }) => noteOf(facts, macro, offset));
    const entry = {
      ...blank.entry,
      digest,
      definitions: declarations.reduce(
        (count, { traits }) => count + (traits & Trait.Definition),
        0,
      ),
      references: occurrences.count,
      hasCode,
      due: isExpanded || !hasCode ? Due.Nothing : isSkimmed ? Due.Everything : Due.Expansion,
      unexpanded: [...new Set(failures)].join(" "),
      selfNaming: isSkimmed ? "" : selfNamingIn(facts, source.length),
    };
    const includes = [
      ...facts.includes.map(({ operand }) => operand),
      ...new Set(facts.headerNotes),
    ].join("\n");
    return { number, entry, same: false, isExpanded, includes, recordLength: record.length };
  }

  /** Enters the file's encoding in `entry`. */
  private read({ path, encoding }: ParseJob, entry: CatalogEntry): Buffer {
    const choose = (bytes: Buffer): string => {
      entry.encodingIsGuessed = encoding === undefined;
      return (entry.encoding = encoding ?? guessEncoding(bytes));
    };
    return readSource(toAbsolutePath(this.root, path), choose, this.sources.allocate);
  }

  private expand(
    { number, language, task }: ParseJob,
    source: Buffer,
    expansion: Expansion,
  ): [FileFacts | undefined, Expansions | undefined] {
    let planned: Expansions | undefined;
    const plan = (lexer: Lexer): Expansions => (planned = expansion.plan(number, lexer, source));
    try {
      return [this.extractor.extractExpanded(source, language, plan, task === "replace"), planned];
    } catch (error) {
      if (endsUpdate(error)) throw error;
      // Be it a limit or a bug of ours, the file keeps what its own text says.
      const failures = [{ macro: "macros", offset: 0 }];
      return [
        this.extractor.extract(source, language),
        { instances: [], needs: new Set(), failures },
      ];
    }
  }
}

/**
 * Whether the second pass over other files needs more of a source than its directives. Only its code
 * tells whether an `#include` stands in a class, and whether an `#ifndef` is an include guard.
 */
function othersNeedCode({ includes, branches }: FileFacts, source: Buffer): boolean {
  const mayBeGuarded =
    branches[0]?.test.startsWith("!defined") && branches.at(-1)!.end <= branches[0].end;
  return mayBeGuarded || source.subarray(0, includes.at(-1)?.offset ?? 0).includes("{");
}

/** It is no fault of one file. */
function endsUpdate(error: unknown): boolean {
  return error instanceof ParserUnavailableError || error instanceof IndexDamagedError;
}

function selfNamingIn(facts: FileFacts, size: number): string {
  const macros = selfNamingMacros(facts);
  const layout = macros.length > 0 && facts.instances && new Layout(0, size, facts.instances);
  const notes = macros.map(({ name, nameOffset }) =>
    noteOf(facts, facts.names.text(name), layout ? layout.toReal(nameOffset) : nameOffset),
  );
  return [...new Set(notes)].join(" ");
}

/** For a real offset. See `CatalogEntry.unexpanded`. */
function noteOf({ lineStarts }: FileFacts, name: string, offset: number): string {
  return useNote(name, lastAtOrBefore(lineStarts, lineStarts.length, offset) + 1);
}

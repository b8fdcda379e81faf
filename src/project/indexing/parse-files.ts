/** The work of a worker thread: from paths to what the store takes. */
import { crc32 } from "node:zlib";
import { ReusedBuffer } from "../../base/reused-buffer";
import { lastAtOrBefore } from "../../base/sorted";
import { UserError } from "../../base/user-error";
import { isUndecided } from "../../sources/languages";
import { toAbsolutePath } from "../../sources/paths";
import { readSource } from "../../sources/read-source";
import { guessEncoding } from "../../sources/text/guess-encoding";
import { Due, type Stamp } from "../../store/catalog";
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

/** Serves file after file, and stays as large as the largest of them needed. */
function newScratch(): {
  extractor: Extractor;
  sources: ReusedBuffer;
  records: VarintWriter;
  postings: PostingBuffer;
} {
  return {
    extractor: new Extractor(),
    sources: new ReusedBuffer(),
    records: new VarintWriter(),
    postings: new PostingBuffer(),
  };
}

let scratch = newScratch();

export function releaseScratch(): void {
  scratch = newScratch();
}

/** Once its records have `maxBytes`, it leaves the other jobs undone. */
export function parseFiles(
  root: string,
  jobs: ParseJob[],
  expansion?: Expansion,
  maxBytes = Infinity,
): ParsedBatch {
  const { extractor, sources, records, postings } = scratch;
  // A batch that failed may have left something.
  records.take();
  postings.take();
  const listedNames: string[] = [];

  const parse = (job: ParseJob, stamp: Stamp): ParsedFile => {
    const { number, path, language, knownDigest, task } = job;
    const blank = unparsed(job, stamp, "");
    const source =
      job.text ??
      readSource(
        toAbsolutePath(root, path),
        (bytes) => {
          blank.entry.encodingIsGuessed = job.encoding === undefined;
          return (blank.entry.encoding = job.encoding ?? guessEncoding(bytes));
        },
        sources.allocate,
      );
    const digest = crc32(source, crc32(blank.entry.encoding));
    const isSame = digest === knownDigest;
    const isExpanded = isSame && expands(job);
    let expansions: Expansions | undefined;
    const isSkimmed = !isSame && task === "directives" && !isUndecided(language);
    const expand = (): FileFacts | undefined => {
      try {
        const plan = (lexer: Lexer): Expansions => (expansions = expansion!.plan(number, lexer));
        return extractor.extractExpanded(source, language, plan, task === "replace");
      } catch (error) {
        if (error instanceof ParserUnavailableError || error instanceof IndexDamagedError) {
          throw error;
        }
        // Be it a limit or a bug of ours, the file keeps what its own text says.
        expansions = {
          instances: [],
          needs: new Set(),
          failures: [{ macro: "macros", offset: 0 }],
        };
        return extractor.extract(source, language);
      }
    };
    let facts: FileFacts | undefined;
    if (isExpanded) facts = expand();
    else if (isSkimmed) facts = extractor.extractDirectives(source, language);
    else if (!isSame) facts = extractor.extract(source, language);
    if (!facts) return { ...blank, same: true, isExpanded };
    const names = addMentions(postings, number, path, facts, expansions?.needs);
    const hasCode =
      (isSkimmed ||
        facts.hasCode ||
        facts.declarations.some(({ traits }) => traits & Trait.Busy)) &&
      facts.language !== "assembly";
    const lineOf = (offset: number): number =>
      lastAtOrBefore(facts.lineStarts, facts.lineStarts.length, offset) + 1;
    const layout = facts.instances && new Layout(0, source.length, facts.instances);
    const failures = expansions?.failures.map(({ macro, offset }) => `${macro}:${lineOf(offset)}`);
    const record = encodeRecord(path, source.length, facts, (size) => records.allocate(size));
    if (names.length > 0) listedNames.push(`${names.join("\n")}\n`);
    const entry = {
      ...blank.entry,
      digest,
      definitions: facts.declarations.reduce(
        (count, { traits }) => count + (traits & Trait.Definition),
        0,
      ),
      references: facts.occurrences.count,
      hasCode,
      due: isExpanded || !hasCode ? Due.Nothing : isSkimmed ? Due.Everything : Due.Expansion,
      unexpanded: [...new Set(failures)].join(" "),
      selfNaming: (isSkimmed ? [] : selfNamingMacros(facts))
        .map(
          ({ name, nameOffset }) =>
            `${facts.names.text(name)}:${lineOf(layout?.toReal(nameOffset) ?? nameOffset)}`,
        )
        .join(" "),
    };
    const includes = facts.includes.map(({ operand }) => operand).join("\n");
    return { number, entry, same: false, isExpanded, includes, recordLength: record.length };
  };

  const parseOrSkip = (job: ParseJob): ParsedFile => {
    // The stamp is taken first: an edit during the read must not pass for what was read.
    const stamp = trustedStampOf(toAbsolutePath(root, job.path));
    try {
      return parse(job, stamp);
    } catch (error) {
      if (error instanceof ParserUnavailableError || error instanceof IndexDamagedError) {
        throw error;
      }
      const skipped =
        error instanceof UserError
          ? error.message
          : `the parser failed (${String(error)}); please report it`;
      return unparsed(job, stamp, skipped);
    }
  };

  const files: ParsedFile[] = [];
  while (files.length < jobs.length && records.length < maxBytes) {
    files.push(parseOrSkip(jobs[files.length]));
  }
  return {
    files,
    // Copies, which can be handed to another thread.
    records: new Uint8Array(records.take()),
    postings: postings.take().slice(),
    listedNames: listedNames.join(""),
  };
}

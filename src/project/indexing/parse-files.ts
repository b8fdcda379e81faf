/** The work of a worker thread: from paths to what the store takes. */
import { crc32 } from "node:zlib";
import { UserError } from "../../base/user-error";
import { toAbsolutePath } from "../../sources/paths";
import { readSource } from "../../sources/read-source";
import type { CatalogEntry } from "../../store/catalog";
import { addMentions } from "../../store/mentions";
import { PostingBuffer } from "../../store/postings";
import { encodeRecord } from "../../store/record-format";
import { Extractor } from "../../syntax/extractor";
import { Trait } from "../../syntax/facts";
import { type ParsedBatch, type ParsedFile, type ParseJob, skippedEntry } from "./parse-job";
import { trustedStampOf } from "./stamp";

const extractor = new Extractor();

export function parseFiles(root: string, jobs: ParseJob[]): ParsedBatch {
  const postings = new PostingBuffer();
  const records: Buffer[] = [];
  const callables: string[] = [];

  const parse = (
    { number, path, language, knownDigest }: ParseJob,
    blank: CatalogEntry,
  ): ParsedFile => {
    const source = readSource(toAbsolutePath(root, path));
    const digest = crc32(source);
    if (digest === knownDigest) return { number, entry: blank, same: true, recordLength: 0 };
    const facts = extractor.extract(source, language);
    const record = encodeRecord(path, source.length, facts);
    const names = addMentions(postings, number, path, facts);
    records.push(record);
    if (names.length > 0) callables.push(`${names.join("\n")}\n`);
    const entry = {
      ...blank,
      digest,
      includes: facts.includes.map(({ operand }) => operand).join("\n"),
      definitions: facts.declarations.reduce(
        (count, { traits }) => count + (traits & Trait.Definition),
        0,
      ),
      references: facts.occurrences.count,
    };
    return { number, entry, same: false, recordLength: record.length };
  };

  const files = jobs.map((job): ParsedFile => {
    // The stamp is taken first: an edit during the read must not pass for what was read.
    const blank = { ...skippedEntry(job, ""), ...trustedStampOf(toAbsolutePath(root, job.path)) };
    try {
      return parse(job, blank);
    } catch (error) {
      const skipped =
        error instanceof UserError
          ? error.message
          : `the parser failed (${String(error)}); please report it`;
      return { number: job.number, entry: { ...blank, skipped }, same: false, recordLength: 0 };
    }
  });
  return {
    files,
    records: concatenate(records),
    postings: postings.take(),
    callables: callables.join(""),
  };
}

/** Into memory of its own, which can be handed to another thread without a copy. */
function concatenate(parts: Buffer[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

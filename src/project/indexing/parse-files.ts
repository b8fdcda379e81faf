/** The work of a worker thread: from paths to what the store takes. */
import { crc32 } from "node:zlib";
import { UserError } from "../../base/user-error";
import { toAbsolutePath } from "../../sources/paths";
import { readSource } from "../../sources/read-source";
import { guessEncoding } from "../../sources/text/guess-encoding";
import type { Stamp } from "../../store/catalog";
import { addMentions } from "../../store/mentions";
import { PostingBuffer } from "../../store/postings";
import { encodeRecord } from "../../store/record-format";
import { Extractor } from "../../syntax/extractor";
import { Trait } from "../../syntax/facts";
import { ParserUnavailableError } from "../../syntax/grammar/engines/choose";
import { type ParsedBatch, type ParsedFile, type ParseJob, unparsed } from "./parse-job";
import { trustedStampOf } from "./stamp";

const extractor = new Extractor();

export function parseFiles(root: string, jobs: ParseJob[]): ParsedBatch {
  const postings = new PostingBuffer();
  const records: Buffer[] = [];
  const callables: string[] = [];

  const parse = (job: ParseJob, stamp: Stamp): ParsedFile => {
    const { number, path, language, knownDigest } = job;
    const blank = unparsed(job, stamp, "");
    const source = readSource(toAbsolutePath(root, path), (bytes) => {
      blank.entry.encodingIsGuessed = job.encoding === undefined;
      return (blank.entry.encoding = job.encoding ?? guessEncoding(bytes));
    });
    const digest = crc32(source, crc32(blank.entry.encoding));
    if (digest === knownDigest) return { ...blank, same: true };
    const facts = extractor.extract(source, language);
    const record = encodeRecord(path, source.length, facts);
    const names = addMentions(postings, number, path, facts);
    records.push(record);
    if (names.length > 0) callables.push(`${names.join("\n")}\n`);
    const entry = {
      ...blank.entry,
      digest,
      definitions: facts.declarations.reduce(
        (count, { traits }) => count + (traits & Trait.Definition),
        0,
      ),
      references: facts.occurrences.count,
    };
    const includes = facts.includes.map(({ operand }) => operand).join("\n");
    return { number, entry, same: false, includes, recordLength: record.length };
  };

  const files = jobs.map((job): ParsedFile => {
    // The stamp is taken first: an edit during the read must not pass for what was read.
    const stamp = trustedStampOf(toAbsolutePath(root, job.path));
    try {
      return parse(job, stamp);
    } catch (error) {
      if (error instanceof ParserUnavailableError) throw error;
      const skipped =
        error instanceof UserError
          ? error.message
          : `the parser failed (${String(error)}); please report it`;
      return unparsed(job, stamp, skipped);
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

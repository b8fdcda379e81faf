import { lastAtOrBefore } from "../../base/sorted";

/**
 * A declaration's serial number is its row in the record, until an edit moves the rows. A file
 * that has been edited since has runs: from each of `rows` on, the numbers count up from `serials`.
 */
export interface Serials {
  rows: number[];
  serials: number[];
}

/** Undefined if each row is its own number. */
export function packSerials(byRow: number[]): Serials | undefined {
  const runs: Serials = { rows: [], serials: [] };
  byRow.forEach((serial, row) => {
    if (row > 0 && serial === byRow[row - 1] + 1) return;
    runs.rows.push(row);
    runs.serials.push(serial);
  });
  return runs.rows.length > 1 || runs.serials[0] > 0 ? runs : undefined;
}

export function serialAt(runs: Serials | undefined, row: number): number {
  if (!runs) return row;
  const run = lastAtOrBefore(runs.rows, runs.rows.length, row);
  return runs.serials[run] + row - runs.rows[run];
}

/** Of a record with `count` rows. -1 if the declaration is gone. */
export function rowWith(runs: Serials | undefined, serial: number, count: number): number {
  if (!runs) return serial < count ? serial : -1;
  for (const [run, first] of runs.rows.entries()) {
    const row = first + serial - runs.serials[run];
    if (row >= first && row < (runs.rows[run + 1] ?? count)) return row;
  }
  return -1;
}

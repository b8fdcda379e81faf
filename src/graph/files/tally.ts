/** Counts the files, declarations and names that the parts of a graph hold on to. */
export interface Tally {
  remembered: number;
}

/** The requests and answers for moving about in code. They are plain data, as in answers.ts. */

export interface SymbolSearch {
  /** Some letters of a name, in order and in either case, perhaps after a whole `Class::`. */
  query: string;
  limit: number;
}

import { UserError } from "../base/user-error";

/** Brackets, or `#if`s, open at once. Compilers stop at 256. */
export const MAX_NESTING = 1000;

/** How far one guess may look ahead, in tokens. It keeps the time linear on any input. */
export const MAX_LOOKAHEAD = 400;

export function nestingError(what: string): UserError {
  return new UserError(
    `${what} are nested more than ${MAX_NESTING} deep; leave it out with --exclude`,
  );
}

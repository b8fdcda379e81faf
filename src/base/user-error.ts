/**
 * A fault that the user can mend. Its message is one line that names the cause and the remedy, and
 * front ends show it with no stack trace.
 */
export class UserError extends Error {
  override name = "UserError";
}

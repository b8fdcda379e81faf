import { UserError } from "../base/user-error";

const MAX_SUGGESTIONS = 3;

/** A name that is not in the index, with those that the user may have meant. */
export class UnknownName extends UserError {
  /** From the fullest to the shortest. */
  private readonly wordings: string[];

  constructor(what: string, name: string, suggestions: string[]) {
    const offers = suggestions
      .slice(0, MAX_SUGGESTIONS)
      .map((_, last) => `Did you mean ${suggestions.slice(0, last + 1).join(", ")}?`)
      .reverse();
    const cause = `No ${what} "${name}".`;
    super(offers.length > 0 ? `${cause} ${offers[0]}` : cause);
    const shortest = offers.slice(-1).flatMap((offer) => [`No such ${what}. ${offer}`, offer]);
    this.wordings = [...offers.map((offer) => `${cause} ${offer}`), ...shortest];
  }

  /** The most that can be said in so many columns. */
  within(columns: number): string {
    return this.wordings.find((text) => text.length <= columns) ?? this.message;
  }
}

/** How the methods of Objective-C are written: `-[Store save:mode:]`, `+[Store shared]`. */

export type Sign = "-" | "+";

export interface MethodName {
  sign: Sign;
  className: string;
  selector: string;
}

/**
 * The scope of a class's own methods is its metaclass, `+Store`. That of the instance methods which
 * only a library declares is `-Store`.
 */
export function isSigned(scopeName: string): boolean {
  return scopeName[0] === "+" || scopeName[0] === "-";
}

export function methodTitle(scopeName: string, selector: string): string {
  const signed = isSigned(scopeName) ? scopeName : `-${scopeName}`;
  return `${signed[0]}[${signed.slice(1)} ${selector}]`;
}

/** A category may be named, as in a stack trace. A scope for cscope has `·` for the space. */
const TITLE = /^([-+])\s*\[\s*([^\s·(]+)\s*(?:\(\w*\))?[\s·]+([^\s\]]+)\s*\]$/;

export function parseMethodTitle(text: string): MethodName | undefined {
  const match = TITLE.exec(text);
  return match ? { sign: match[1] as Sign, className: match[2], selector: match[3] } : undefined;
}

/** Whether a user's text is its title, its selector, or `Store::save:mode:`. */
export function namesMethod(text: string, title: string): boolean {
  const own = parseMethodTitle(title);
  const wanted = parseMethodTitle(text);
  if (!own) return false;
  if (wanted) return methodTitle(wanted.sign + wanted.className, wanted.selector) === title;
  return text === own.selector || text.replace(/^::/, "") === `${own.className}::${own.selector}`;
}

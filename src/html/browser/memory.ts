/** What outlasts a page: the theme for good, the panel for this tab. A browser may refuse both. */

type Lifetime = "localStorage" | "sessionStorage";

export function recall<T>(lifetime: Lifetime, name: string): T | undefined {
  try {
    return (JSON.parse(window[lifetime].getItem(`calltree ${name}`)!) as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(lifetime: Lifetime, name: string, value: unknown): void {
  try {
    window[lifetime].setItem(`calltree ${name}`, JSON.stringify(value));
  } catch {
    // The choice then holds for this page alone.
  }
}

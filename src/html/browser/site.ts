/** Where this site's pages are, and its data, which is loaded a piece at a time. */
import { anchorOf, fragmentOf, urlOfPage } from "../shared/addresses";
import { type Contents, type Page, PIECE_CALLBACK, type SymbolFact } from "../shared/facts";

const script = document.currentScript as HTMLScriptElement;
export const TOP = new URL(`${script.dataset.top}/`, location.href).href;

const pieces = new Map<string, Promise<unknown>>();
const arrived = new Map<string, unknown>();
Object.assign(window, {
  [PIECE_CALLBACK]: (name: string, data: unknown) => arrived.set(name, data),
});

export function loadPiece<T>(name: string): Promise<T> {
  if (!pieces.has(name)) pieces.set(name, runPiece(name));
  return pieces.get(name) as Promise<T>;
}

export function loadContents(): Promise<Contents> {
  return loadPiece("contents");
}

export function hrefOfPage(page: Page, line?: number): string {
  return TOP + urlOfPage(page) + (line ? `#${line}` : "");
}

export function hrefOfSymbol(symbol: SymbolFact): string | undefined {
  const { page, url, kind, line } = symbol;
  if (!page) return url && new URL(url, TOP).href;
  return kind === "slot" ? hrefOfPage(page, line) : hrefOfPage(page) + fragmentOf(anchorOf(symbol));
}

export function fileName(page: Page): string {
  return page.slice(page.lastIndexOf("/") + 1);
}

function runPiece(name: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const loader = document.createElement("script");
    loader.src = new URL(`${name}.js`, script.src).href;
    loader.onload = loader.onerror = () => {
      loader.remove();
      if (arrived.has(name)) return resolve(arrived.get(name));
      pieces.delete(name);
      reject(new Error(`Cannot load ${loader.src}.`));
    };
    document.head.append(loader);
  });
}

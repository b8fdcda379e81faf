/** Where this site's pages are, and its data, which is loaded a piece at a time. */
import { anchorOf, fragmentOf, lacksAnchor, quotesPiece, urlOfPage } from "../shared/addresses";
import {
  type Contents,
  type Page,
  PIECE_CALLBACK,
  type Quotes,
  type SymbolFact,
} from "../shared/facts";

const script = document.currentScript as HTMLScriptElement;
export const TOP = new URL(`${script.dataset.top}/`, location.href).href;

export const MAX_ID_LENGTH = Number(script.dataset.maxIdLength ?? Infinity);
export const THIS_PAGE: Page = script.dataset.page!;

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

export function loadQuotes(page: Page): Promise<Quotes> {
  return loadPiece(quotesPiece(page));
}

/** `line` may be a range, as `10-20`. */
export function hrefOfPage(page: Page, line?: number | string): string {
  return TOP + urlOfPage(page) + (line ? `#${line}` : "");
}

export function hrefOfSymbol(symbol: SymbolFact): string | undefined {
  const { page, url, line } = symbol;
  if (!page) return url && new URL(url, TOP).href;
  return lacksAnchor(symbol)
    ? hrefOfPage(page, line)
    : hrefOfPage(page) + fragmentOf(anchorOf(symbol, MAX_ID_LENGTH));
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

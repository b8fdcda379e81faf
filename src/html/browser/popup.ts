/** Opens a symbol's card for the pointer, the keyboard or a finger. */
import type { Key } from "../shared/facts";
import { button, element, failureNote, isShortcut, note } from "./dom";
import { nameLabel } from "./labels";
import { type CardContext, symbolCard } from "./symbol-card";

const OPEN_DELAY_MS = 250;
const CLOSE_DELAY_MS = 300;
const MARGIN = 8;
const MAX_HEIGHT = 480;

export class Popup {
  private readonly box = element("div", {
    className: "ct-popup",
    role: "dialog",
    ariaLabel: "Symbol",
    hidden: true,
  });
  /** The name that the pop-up is open for, or about to be. */
  private name?: HTMLElement;
  private pointed?: EventTarget | null;
  private isTouch = false;
  /** A jump to an anchor focuses it too, and its reader wants to see the code. */
  private isTabbing = false;
  private marked: Element[] = [];
  private timer = 0;
  /** Counts what was asked for, so that a slow answer cannot replace a newer one. */
  private requests = 0;

  constructor(
    private readonly code: HTMLElement,
    private readonly context: CardContext,
  ) {
    document.body.append(this.box);
    // Not `pointerover`, which also comes when a jump moves the code under a pointer that rests.
    document.addEventListener("pointermove", (event) => this.onPoint(event));
    document.addEventListener("keyup", () => (this.isTabbing = false));
    document.addEventListener(
      "pointerdown",
      (event) => (this.isTouch = event.pointerType === "touch"),
    );
    document.addEventListener("click", (event) => this.onClick(event));
    document.addEventListener("focusin", ({ target }) => this.onFocus(target as HTMLElement));
    document.addEventListener("keydown", (event) => this.onKey(event));
  }

  close(): void {
    clearTimeout(this.timer);
    this.requests++;
    this.name = undefined;
    this.box.hidden = true;
    this.markSame(undefined);
  }

  /** A local is known by its name and the line that declares it. */
  private markSame(name: HTMLElement | undefined): void {
    for (const same of this.marked) same.classList.remove("ct-same");
    const line = localAt(name)?.getAttribute("href");
    const selector = line ? `.nv[href="${line}"]` : `[data-s="${name?.dataset.s}"]`;
    this.marked = [...(name ? this.code.querySelectorAll(selector) : [])].filter(
      ({ textContent }) => !line || textContent === name!.textContent,
    );
    for (const same of this.marked) same.classList.add("ct-same");
  }

  private onPoint({ target, pointerType, buttons }: PointerEvent): void {
    if (pointerType === "touch" || target === this.pointed) return;
    this.pointed = target;
    clearTimeout(this.timer);
    if (!this.name) this.markSame(localAt(target));
    const name = buttons === 0 ? nameAt(target) : undefined;
    if (this.box.contains(target as Node) || (name && name === this.name)) return;
    // A pointer that rests elsewhere must not close what the keyboard opened.
    if (name) this.timer = window.setTimeout(() => this.open(name), OPEN_DELAY_MS);
    else if (this.name && !this.hasKeyboard()) {
      this.timer = window.setTimeout(() => this.close(), CLOSE_DELAY_MS);
    }
  }

  /** A finger cannot point, so its first tap opens the card and its second follows the link. */
  private onClick(event: MouseEvent): void {
    const name = nameAt(event.target);
    const isLink = (event.target as Element).closest("a[href]") !== null;
    if (name && (!isLink || (this.isTouch && name !== this.name))) {
      event.preventDefault();
      this.open(name);
    } else if (isLink || !event.composedPath().includes(this.box)) {
      this.close();
    }
  }

  private onFocus(target: HTMLElement): void {
    if (this.box.contains(target) || target === this.name || !target.matches(":focus-visible")) {
      return;
    }
    this.close();
    if (this.isTabbing && nameAt(target)) this.open(target);
    else this.markSame(localAt(target));
  }

  private onKey(event: KeyboardEvent): void {
    this.isTabbing = event.key === "Tab";
    if (!isShortcut(event)) return;
    const name = this.name ?? nameAt(document.activeElement);
    if (!name) return;
    if (event.key === "Escape") {
      if (this.hasKeyboard()) name.focus();
      this.close();
    } else if (event.key === "<" || event.key === ">") {
      this.context.showTree(keysOf(name)[0], event.key === "<" ? "callers" : "callees");
    } else if (/^Arrow(Down|Up)$/.test(event.key) && !this.box.hidden && this.hasKeyboard()) {
      event.preventDefault();
      const stops = [name, ...this.box.querySelectorAll<HTMLElement>("a, button")];
      const step = event.key === "ArrowDown" ? 1 : -1;
      stops[stops.indexOf(document.activeElement as HTMLElement) + step]?.focus();
    }
  }

  private hasKeyboard(): boolean {
    const active = document.activeElement!;
    return active.matches(":focus-visible") && (active === this.name || this.box.contains(active));
  }

  private open(name: HTMLElement): void {
    this.close();
    this.name = name;
    this.markSame(name);
    void this.fill(name, keysOf(name)[0]);
  }

  private async fill(name: HTMLElement, key: Key): Promise<void> {
    const request = ++this.requests;
    const parts = await Promise.all([
      this.meanings(name, key),
      symbolCard(this.context, key, name.dataset.x),
    ]).catch((error) => [failureNote(error)]);
    if (request !== this.requests) return;
    const hadFocus = this.box.contains(document.activeElement);
    this.box.replaceChildren(...parts);
    this.box.hidden = false;
    this.box.scrollTop = 0;
    this.place(name);
    if (hadFocus) this.box.querySelector<HTMLElement>("[aria-pressed=true]")?.focus();
  }

  /** Says so if the name is a guess, and offers each symbol that it may mean. */
  private async meanings(name: HTMLElement, shown: Key): Promise<Node | string> {
    const keys = [...new Set([...keysOf(name), ...madeAt(name)])];
    const title = titleOfChoice(name, keys.length);
    if (!title) return "";
    const choices = keys.map(async (key) => {
      const { qualified, kind, signature = "", page = "" } = await this.context.store.symbol(key);
      const choice = button("", () => void this.fill(name, key), page);
      choice.append(nameLabel(qualified, kind), signature, element("small", {}, page));
      choice.ariaPressed = `${key === shown}`;
      return choice;
    });
    return element(
      "div",
      { className: "ct-meanings" },
      note(title),
      ...(await Promise.all(choices)),
    );
  }

  /** Below the name, or above it if there is more room. On a narrow screen the styles place it. */
  private place(name: HTMLElement): void {
    const { style } = this.box;
    const { left, top, bottom } = name.getBoundingClientRect();
    const { clientWidth } = document.documentElement;
    const [above, below] = [top - 6 * MARGIN, innerHeight - bottom - MARGIN];
    style.setProperty("--room", `${MAX_HEIGHT}px`);
    const isBelow = this.box.offsetHeight <= below || below > above;
    style.setProperty("--room", `${Math.min(MAX_HEIGHT, isBelow ? below : above)}px`);
    const x = Math.max(
      MARGIN,
      Math.min(left - MARGIN, clientWidth - this.box.offsetWidth - MARGIN),
    );
    const y = isBelow ? bottom + 2 : top - 2 - this.box.offsetHeight;
    style.setProperty("--x", `${x + scrollX}px`);
    style.setProperty("--y", `${y + scrollY}px`);
  }
}

function nameAt(target: EventTarget | null): HTMLElement | undefined {
  return (target as Element | null)?.closest<HTMLElement>(".ct-code [data-s]") ?? undefined;
}

function titleOfChoice(name: HTMLElement, count: number): string | undefined {
  const isGuess = name.matches(".guess");
  if (name.matches(".ct-implied")) {
    return `On this line the language ${isGuess ? "may call" : "calls"}:`;
  }
  if (isGuess) return "A guess. This name may mean:";
  if (count > keysOf(name).length) return "A macro, and what it makes here:";
  return count > 1 ? "This name stands for:" : undefined;
}

function localAt(target: EventTarget | null | undefined): HTMLElement | undefined {
  return (target as Element | null)?.closest<HTMLElement>('.ct-code .nv[href^="#"]') ?? undefined;
}

/** The symbols that a macro's use makes. Their anchors stand before it, with no text. */
function madeAt(name: HTMLElement): Key[] {
  const keys: Key[] = [];
  for (let at = name.previousSibling; at?.textContent === ""; at = at.previousSibling) {
    if ((at as Element).matches(".def, .decl")) keys.unshift(keysOf(at as HTMLElement)[0]);
  }
  return keys;
}

function keysOf(name: HTMLElement): Key[] {
  return name.dataset.s!.split(" ");
}

type Child = Node | string | false | undefined;

/** Strings become text nodes, so names and source are never read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children) if (child) made.append(child);
  return made;
}

export function span(className: string, ...children: Child[]): HTMLElement {
  return element("span", { className }, ...children);
}

export function button(text: string, onclick: () => void, title = ""): HTMLButtonElement {
  return element("button", { type: "button", title, onclick }, text);
}

export function note(text: string): HTMLElement {
  return element("p", { className: "ct-note" }, text);
}

export function failureNote(error: unknown): HTMLElement {
  return note((error as Error).message);
}

export function isNarrow(): boolean {
  return matchMedia("(max-width: 56rem)").matches;
}

/** A key that was pressed by itself, outside any text field. */
export function isShortcut({ target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  const isTyping = (target as Element).closest("input, textarea, select, [contenteditable]");
  return !isTyping && !ctrlKey && !metaKey && !altKey;
}

/** Shows `size` items at a time, with a button for the next ones. */
export async function appendInPages<T>(
  list: HTMLElement,
  items: T[],
  size: number,
  render: (item: T) => Node | Promise<Node>,
): Promise<void> {
  const nodes = await Promise.all(items.slice(0, size).map(render));
  list.append(...nodes);
  if (items.length <= size) return;
  const more = element("li", { className: "ct-more" });
  const showMore = async (): Promise<void> => {
    more.replaceChildren();
    await appendInPages(list, items.slice(size), size * 2, render);
    more.nextElementSibling?.querySelector("a")?.focus({ preventScroll: true });
    more.remove();
  };
  const onClick = (): void => void showMore().catch((error) => more.append(failureNote(error)));
  more.append(button(`${(items.length - size).toLocaleString("en-US")} more`, onClick));
  list.append(more);
}

/** An array with an item on each line, in pieces: the whole may be too long for one string. */
export function* jsonArray<Item>(
  items: Item[],
  toValue: (item: Item, at: number) => unknown = (item) => item,
): Generator<string> {
  yield "[";
  for (const [at, item] of items.entries()) {
    yield `${at > 0 ? ",\n" : ""}${JSON.stringify(toValue(item, at))}`;
  }
  yield "]";
}

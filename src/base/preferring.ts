/** Narrows some items by each test in turn. A test that none of them passes is passed over. */
export function preferring<T>(items: T[], ...tests: ((item: T) => boolean)[]): T[] {
  return tests.reduce((kept, test) => {
    const passed = kept.length > 1 ? kept.filter(test) : kept;
    return passed.length > 0 ? passed : kept;
  }, items);
}

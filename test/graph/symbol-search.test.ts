import { expect, test } from "vitest";
import { FuzzyMatcher, NameList } from "../../src/base/fuzzy";
import { indexed } from "../support/project";

test("names rank by start, part, gaps before words and other gaps, then by length", () => {
  const best = ["read", "ReadAll", "vfs_read", "re_add", "r_e_a_d", "rxexaxdx"];
  const names = NameList.of(["dare", ...best.toReversed()]);
  expect(new FuzzyMatcher("read", 10).add(names).best()).toEqual(best);
  expect(new FuzzyMatcher("read", 2).add(names).best()).toEqual(best.slice(0, 2));
});

test("functions, types and variables are found by some letters, and the rest by name", async () => {
  const project = await indexed({
    "a.cc": `#define PAGE_SIZE 4
      struct PageCache { void Evict(); int pages; };
      void PageCache::Evict() { int page_local; }
      int page_count;
      void Evict();`,
  });
  const found = async (query: string) =>
    (await project.symbols({ query, limit: 10 })).map(({ qualified }) => qualified);
  expect(await found("pgc")).toEqual(["PageCache", "page_count"]);
  expect(await found("PAGE_SIZE")).toEqual(["PAGE_SIZE"]);
  expect(await found("evct")).toEqual(["PageCache::Evict", "Evict"]);
  expect(await found("PageCache::e")).toEqual(["PageCache::Evict", "PageCache::pages"]);
});

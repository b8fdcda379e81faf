/** Drives sites in a real Chromium. A test file that imports this has one for all its tests. */
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findProgram } from "../../scripts/setup/system-tools.mjs";

let browser: Browser;

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findProgram("chromium") ?? "chromium" });
});
afterAll(() => browser?.close());

/** The test fails on any console error, and on any request to another place than the site. */
export async function visit(url: string, options: BrowserContextOptions = {}) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const faults: string[] = [];
  const requests: string[] = [];
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
    expect(requests.filter((other) => !other.startsWith(new URL("/", url).href))).toEqual([]);
  });
  await page.goto(url);
  return { page, requests };
}

export const name = (page: Page, text: string) =>
  page.locator(".ct-code").locator(`a:text-is("${text}")`).first();
export const targetLine = (page: Page) =>
  page.locator(".ct-code > :is(:target, :has(:target))").textContent();

/** The rows in sight, indented by their depth. */
export async function treeOf(page: Page) {
  await page.waitForSelector("[aria-busy=false] .ct-tree");
  return page.locator(".ct-row:visible").evaluateAll((rows) =>
    rows.map((row) => {
      let depth = -1;
      for (let list = row.closest("ul"); list; list = list.parentElement!.closest("ul")) depth++;
      const parts = [...row.querySelectorAll(".ct-label, .ct-badge")].map(
        (part) => part.textContent,
      );
      return "  ".repeat(depth) + parts.join(" ");
    }),
  );
}

/** It waits for the first. */
export async function textsOf(page: Page, selector: string) {
  await page.waitForSelector(selector);
  return page.locator(selector).allTextContents();
}

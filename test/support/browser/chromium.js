import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { serve } from "./server.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
export const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const PATIENCE_MS = 20_000;

export function executablePath() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error("Chromium is not on PATH. Install it, or set CHROMIUM to its path.");
  return found;
}

function watch(page) {
  const seen = { lines: [], warnings: [], errors: [] };
  page.on("console", (message) => {
    if (message.type() === "log") seen.lines.push(message.text());
    if (message.type() === "warning") seen.warnings.push(message.text());
  });
  page.on("pageerror", (error) => seen.errors.push(`${error.name}: ${error.message}`));

  /** Gives up quietly, so that the assertion that follows shows what the page did instead. */
  async function until(condition) {
    const deadline = Date.now() + PATIENCE_MS;
    while (!condition() && seen.errors.length === 0 && Date.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
  }
  /** Waits for that many lines, and gives all that the page has said. */
  async function printed(count) {
    await until(() => seen.lines.length >= count);
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
    return seen;
  }
  return { page, ...seen, until, printed };
}

/**
 * Starts Chromium for a test file. Returns a function that serves a site and opens it, until the test ends.
 *
 * @param beforeScripts Runs in each page first.
 */
export function useChromium(beforeScripts) {
  let browser;
  let page;
  const servers = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: executablePath(), args: FLAGS });
    // One tab will do: each site has a port, and so an origin, of its own.
    page = await browser.newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    if (beforeScripts) await page.addInitScript(beforeScripts);
  });
  afterEach(async () => {
    page?.removeAllListeners("console").removeAllListeners("pageerror");
    await page?.goto("about:blank");
    for (const server of servers.splice(0)) await server.close();
  });
  afterAll(() => browser?.close());

  return async (site) => {
    const server = site.server ?? (await serve(site));
    servers.push(server);
    const watched = watch(page);
    await page.goto(server.origin + (site.path ?? "/"));
    return { ...watched, origin: server.origin };
  };
}

export async function expectToPrint(tab, lines) {
  expect(await tab.printed(lines.length)).toEqual({ lines, warnings: [], errors: [] });
}

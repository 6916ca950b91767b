import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { repositoryRoot } from "../support/harness/index.js";
import { expectToPrint, useChromium } from "../support/browser/chromium.js";

const open = useChromium();
const root = repositoryRoot;

/** Runs the command that the example's README gives. */
function build(example, script) {
  return execFileSync("npm", ["run", script], { cwd: join(root, "examples", example), encoding: "utf8" });
}

const waitForOutput = (page, text) => page.locator("output", { hasText: text }).textContent();

test("examples/web searches in a worker, and evaluates its history when that is shown", async () => {
  expect(build("web", "build")).toMatch(/compiled successfully/);
  const tab = await open({ mounts: { "/": join(root, "examples/web") } });
  const { page } = tab;
  expect(await waitForOutput(page, /./)).toBe("ff8800, 0044cc");

  await page.fill("input", String.raw`\w++(?=:)`);
  await page.click("text=Search");
  expect(await waitForOutput(page, "color")).toBe("color, background");
  await expectToPrint(tab, []);

  await page.click("text=Show history");
  expect(await page.locator("li").allTextContents()).toEqual([
    String.raw`#\K\h{6}, less than a minute ago`,
    String.raw`\w++(?=:), less than a minute ago`,
  ]);
  await expectToPrint(tab, ["history.js is evaluated"]);
});

test.each([
  ["unbundled", "build", { mounts: { "/": root }, path: "/examples/exact/dist/unbundled/" }],
  ["built by Vite", "build:vite", { mounts: { "/": join(root, "examples/exact/dist/vite") } }],
])("examples/exact, %s, counts in a worker and evaluates only the async module early", async (_, script, site) => {
  build("exact", script);
  const tab = await open(site);
  await expectToPrint(tab, ["texts.js is evaluated"]);
  expect(await waitForOutput(tab.page, /./)).toBe("608383");

  await tab.page.click("text=Explain");
  expect(await tab.page.textContent("#explanation")).toMatch(/π is about 3\.140\.$/);
  await expectToPrint(tab, ["texts.js is evaluated", "explanation.js is evaluated"]);
});

import { useChromium } from "../support/browser/chromium.js";
import { siteOf } from "../support/browser/sites.js";

const open = useChromium();

const deferring = {
  "main.js": 'import defer * as lazy from "./lazy.js"; console.log("main"); console.log(lazy.value);',
  "lazy.js": 'console.log("lazy"); export const value = 1;',
};

test("host mode's output for Node says that it cannot defer in a browser, and runs nothing", async () => {
  const tab = await open(await siteOf(deferring, "esm"));
  await tab.until(() => tab.errors.length > 0);
  expect(tab.errors).toEqual([expect.stringMatching(/compiled for Node.*bundler run the plugin.*mode: "exact"/)]);
  expect(tab.lines).toEqual([]);
});

test("a non-entry that a page loads by itself says so", async () => {
  const site = await siteOf(deferring, "exact");
  const routes = { "/": { body: '<script type="module" src="./lazy.js"></script>' } };
  const tab = await open({ ...site, routes });
  await tab.until(() => tab.errors.length > 0);
  expect(tab.errors).toEqual([expect.stringMatching(/lazy\.js was compiled .* is not an entry.*`entries`/)]);
  expect(tab.lines).toEqual([]);
});

test("a non-entry that uncompiled code loads beside a running program warns", async () => {
  const tab = await open(await siteOf({ ...deferring, "stray.js": 'export const a = console.log("stray");' }, "exact"));
  await tab.printed(3);
  await tab.page.evaluate('import("/stray.js").then(() => {})');
  await tab.until(() => tab.warnings.length > 0);
  expect(tab.warnings).toEqual([expect.stringMatching(/stray\.js .* does not run.*`entries`/)]);
  expect(tab.lines).toEqual(["main", "lazy", "1"]);
});

test("deferring an uncompiled module warns", async () => {
  const files = {
    "main.js": deferring["main.js"].replace("./lazy.js", "vendor"),
    "node_modules/vendor/package.json": '{ "type": "module", "main": "index.js" }',
    "node_modules/vendor/index.js": deferring["lazy.js"],
  };
  const tab = await open(await siteOf(files, "exact", { imports: { vendor: "/node_modules/vendor/index.js" } }));
  expect(await tab.printed(3)).toEqual({
    lines: ["lazy", "main", "1"],
    warnings: [expect.stringMatching(/"vendor" in .*main\.js was evaluated at load.*import\(\)/)],
    errors: [],
  });
});

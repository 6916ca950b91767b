import { join } from "node:path";
import { createProject, runNode } from "../support/harness/index.js";
import { expectToPrint, useChromium } from "../support/browser/chromium.js";
import { bundleExact, siteOf } from "../support/browser/sites.js";

const open = useChromium();

const packageOf = (name, code) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, type: "module", main: "index.js" }),
  [`node_modules/${name}/index.js`]: code,
});
const sharing = {
  "shared.js": 'export const word = "shared";',
  "lazy.js": 'import { word } from "./shared.js"; export const text = `lazy ${word}`;',
};

// In each, a chunk is loaded while the entry waits for the program, and needs something that the entry needs too.
const programs = {
  "an entry awaits import()": {
    ...sharing,
    "main.js": 'import { word } from "./shared.js"; console.log(word, (await import("./lazy.js")).text);',
  },
  "a non-entry awaits import()": {
    ...sharing,
    "loader.js": 'export const { text } = await import("./lazy.js");',
    "main.js": 'import { word } from "./shared.js"; import { text } from "./loader.js"; console.log(word, text);',
  },
  "an entry awaits a function that imports": {
    ...sharing,
    "loader.js": 'export const load = () => import("./lazy.js");',
    "main.js": `import { word } from "./shared.js"; import { load } from "./loader.js";
      console.log(word, (await load()).text);`,
  },
  "an uncompiled package shares a module with the entry": {
    ...packageOf("base", 'export const word = ["sha", "red"].join("");'),
    ...packageOf("top", 'import { word } from "base"; export const text = `lazy ${word}`;'),
    "user.js": 'export { text } from "top";',
    "main.js": `export { word } from "base"; import { word } from "base"; import { text } from "./user.js";
      console.log(word, text);`,
  },
  "an uncompiled package has an import() of its own": {
    ...packageOf("base", 'export const word = "shared";'),
    ...packageOf("top", 'export const text = "lazy shared"; export const load = () => import("base");'),
    "user.js": 'export { text, load } from "top";',
    "main.js": 'import { text, load } from "./user.js"; console.log((await load()).word, text);',
  },
};

const nested = {
  ...sharing,
  "inner.js": 'export const { text } = await import("./lazy.js");',
  "loader.js": 'export const { text } = await import("./inner.js");',
  "main.js": 'import { word } from "./shared.js"; import { text } from "./loader.js"; console.log(word, text);',
};

async function runOnNode(files, bundler) {
  const { directory } = await bundleExact(createProject(files), bundler, "node");
  return runNode([join(directory, "main.js")]);
}

function expectToRun(bundler, files) {
  test("on Node", async () => {
    expect(await runOnNode(files, bundler)).toEqual({ stdout: "shared lazy shared\n", stderr: "", status: 0 });
  });

  test("in Chromium", async () => {
    await expectToPrint(await open(await siteOf(files, `exact-${bundler}`)), ["shared lazy shared"]);
  });
}

describe.each(["rollup", "vite", "esbuild"])("exact mode split by %s", (bundler) => {
  describe.each(Object.entries(programs))("%s", (_, files) => expectToRun(bundler, files));
  if (bundler !== "rollup") describe("a chunk awaits another", () => expectToRun(bundler, nested));
});

describe("a chunk that Rollup makes wait for the entry that waits for it", () => {
  const warning = /main\.js has waited .* "\.\/(inner|lazy)\.js" in .*manualChunks/;

  test("runs on Node, with a warning", async () => {
    const expected = { stdout: "shared lazy shared\n", stderr: expect.stringMatching(warning), status: 0 };
    expect(await runOnNode(nested, "rollup")).toEqual(expected);
  });

  test("runs in Chromium, with a warning, and a later error is still reported", async () => {
    const files = { ...nested, "main.js": `${nested["main.js"]} throw new RangeError("late");` };
    const tab = await open(await siteOf(files, "exact-rollup"));
    await tab.until(() => tab.errors.length > 0);
    expect(await tab.printed(1)).toEqual({
      lines: ["shared lazy shared"],
      warnings: [expect.stringMatching(warning)],
      errors: ["RangeError: late"],
    });
  });

  test("only warns if the entry has exports, which must not be read early", async () => {
    const files = { ...nested, "main.js": `${nested["main.js"]} export { text };` };
    expect(await runOnNode(files, "rollup")).toEqual({
      stdout: "",
      stderr: expect.stringMatching(warning),
      status: 13,
    });
  });
});

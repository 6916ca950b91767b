// What the packages take for granted in Babel, Jest and the bundlers. Each test names the file that relies on it.
import { transformSync } from "@babel/core";
import { lines, printed } from "../support/programs.js";

function seenByPlugin(options, read) {
  let seen;
  const probe = () => ({ visitor: { Program: (_, { file }) => void (seen = read(file)) } });
  transformSync("", {
    filename: "a.ts",
    configFile: false,
    browserslistConfigFile: false,
    plugins: [probe],
    ...options,
  });
  return seen;
}

describe("Babel", () => {
  test.each([
    ["commonjs", "commonjs"],
    ["amd", "amd"],
    ["systemjs", "systemjs"],
    [false, undefined],
  ])("unit.ts: the file says what { modules: %p } makes of it", (modules, expected) => {
    expect(
      seenByPlugin({ presets: [["@babel/preset-env", { modules }]] }, (file) =>
        file.get("@babel/plugin-transform-modules-*"),
      ),
    ).toBe(expected);
  });

  test("host/commonjs.ts: the file says whether import() becomes require", () => {
    expect(
      seenByPlugin({ presets: ["@babel/preset-env"] }, (file) => file.has("@babel/plugin-proposal-dynamic-import")),
    ).toBe(true);
  });

  test.each([
    ["transform-modules-commonjs", ["@babel/preset-env"]],
    ["transform-modules-umd", { plugins: ["@babel/plugin-transform-modules-umd"] }],
    ["preset-typescript/plugin-rewrite-ts-imports", ["@babel/preset-typescript", { rewriteImportExtensions: true }]],
  ])("unit.ts: the plugin %s goes by that key", (key, preset) => {
    expect(
      seenByPlugin({ presets: [Array.isArray(preset) ? preset : () => preset] }, (file) =>
        file.opts.plugins.map((plugin) => plugin.key),
      ),
    ).toContain(key);
  });

  test("host/prelude.ts: _blockHoist 4 goes above the requires made of imports", () => {
    const hoist = () => ({ visitor: { ExpressionStatement: ({ node }) => void (node._blockHoist ??= 4) } });
    const { code } = transformSync('import "a"; first();', {
      configFile: false,
      plugins: [hoist, "@babel/plugin-transform-modules-commonjs"],
    });
    expect(code).toMatch(/first\(\);\s+require\("a"\)/);
  });
});

test("hosts/node/require.ts: Jest's module objects have `filename` but no `load`", () => {
  expect(["filename" in module, "load" in module]).toEqual([true, false]);
});

describe.each(["webpack", "rspack"])("%s", (bundler) => {
  const print = (files) => printed({ "package.json": "{}", ...files }, bundler);

  test("v1/webpack.ts: an async module whose dependencies are done runs at once, and its promise holds the outcome", async () => {
    const files = {
      "main.js": `
        import "./async.js";
        const read = (promise, pattern) => promise[Object.getOwnPropertySymbols(promise).find((key) => pattern.test(key.description))];
        const failed = require("./bad.js");
        failed.catch(() => {});
        console.log(read(require("./good.js"), /pack exports$/).x, read(failed, /pack error$/).message);
      `,
      "async.js": "await 0; export {};",
      "good.js": 'import "./async.js"; export const x = 1;',
      "bad.js": 'import "./async.js"; throw new Error("no");',
    };
    expect(await print(files)).toBe(lines("1 no"));
  });

  test("hosts/node/require.ts: a bundle's module objects have neither `filename` nor `load`", async () => {
    expect(await print({ "main.js": 'console.log("filename" in module, "load" in module);' })).toBe(
      lines("false false"),
    );
  });

  test("worker.ts: a worker's URL is made by the global URL, before the worker is", async () => {
    const main = `
      globalThis.Worker = Object;
      globalThis.URL = function (path) { console.log(/\\.js$/.test(path)); process.exit(); };
      new Worker(new URL("./job.js", import.meta.url), { type: "module" });
    `;
    expect(await print({ "main.js": main, "job.js": "" })).toBe(lines(true));
  });
});

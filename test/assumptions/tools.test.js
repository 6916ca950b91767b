// What the packages take for granted in Babel, Jest and the bundlers. Each test names the file that relies on it.
import { transformSync } from "@babel/core";
import { parseTsconfig } from "get-tsconfig";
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
  ])("babel/source-file.ts: the file says what { modules: %p } makes of it", (modules, expected) => {
    expect(
      seenByPlugin({ presets: [["@babel/preset-env", { modules }]] }, (file) =>
        file.get("@babel/plugin-transform-modules-*"),
      ),
    ).toBe(expected);
  });

  test.each([
    ["transform-modules-commonjs", ["@babel/preset-env"]],
    ["transform-modules-umd", { plugins: ["@babel/plugin-transform-modules-umd"] }],
    ["transform-dynamic-import", ["@babel/preset-env"]],
  ])("babel/source-file.ts: the plugin %s goes by that key", (key, preset) => {
    expect(
      seenByPlugin({ presets: [Array.isArray(preset) ? preset : () => preset] }, (file) =>
        file.opts.plugins.map((plugin) => plugin.key),
      ),
    ).toContain(key);
  });

  test("babel/passes.ts: the options hold each pass's own list of plugins, and a plugin can join one", () => {
    let passes = 0;
    const joining = () => ({
      manipulateOptions({ presets: [{ plugins }] }) {
        if (!plugins.includes(this)) plugins.push(this);
      },
      pre: () => void passes++,
    });
    transformSync("", { configFile: false, passPerPreset: true, plugins: [joining], presets: ["@babel/preset-react"] });
    expect(passes).toBe(2);
  });

  test("babel/passes.ts: wrapPluginVisitorMethod can be set until the traversal starts", () => {
    const wrapped = new Set();
    const wrapping = () => ({
      pre: ({ opts }) => void (opts.wrapPluginVisitorMethod = (key, _, visit) => (wrapped.add(key), visit)),
    });
    transformSync("", { configFile: false, plugins: ["@babel/plugin-transform-modules-commonjs", wrapping] });
    expect(wrapped).toContain("transform-modules-commonjs");
  });

  test("babel/prelude.ts: _blockHoist 4 goes above the requires made of imports", () => {
    const hoist = () => ({ visitor: { ExpressionStatement: ({ node }) => void (node._blockHoist ??= 4) } });
    const { code } = transformSync('import "a"; first();', {
      configFile: false,
      plugins: [hoist, "@babel/plugin-transform-modules-commonjs"],
    });
    expect(code).toMatch(/first\(\);\s+require\("a"\)/);
  });
});

test("babel-parts.ts: a Module that is only given a file name has Node's own `require`, also in Jest's sandbox", () => {
  const Module = process.getBuiltinModule("module");
  const holder = Object.assign(new Module(__filename), { filename: __filename });
  expect(holder.require(require.resolve("js-tokens"))).not.toBeInstanceOf(Function);
  expect(require("js-tokens")).toBeInstanceOf(Function);
});

test("tools/esbuild/jsx.ts: get-tsconfig takes the text of a file that is not there from its cache", () => {
  const path = `${process.cwd()}/absent.json`;
  const cache = new Map([[`readFileSync:${path}:utf8`, '{ "compilerOptions": { "jsxFactory": "h" } }']]);
  expect(parseTsconfig(path, cache).compilerOptions.jsxFactory).toBe("h");
});

test("hosts/commonjs/locate.ts: Jest's module objects have `filename` but no `load`", () => {
  expect(["filename" in module, "load" in module]).toEqual([true, false]);
});

test("hosts/jest/: a module knows the test's module, which is in `require.cache` until a reset, and has Jest's resolver", () => {
  expect([module.main, require.cache[__filename]]).toEqual([module, module]);
  expect(module.require("module").createRequire(__filename).resolve("x/harness/index.js")).toMatch(/native-harness/);
  jest.resetModules();
  expect(require.cache[__filename]).toBeUndefined();
});

test("scripts/build/runtime.js: Jest's automock keeps an object that says it is a Map", () => {
  const { ModuleMocker } = jest.requireActual("jest-mock");
  const mocker = new ModuleMocker(globalThis);
  const exports = { [Symbol.toStringTag]: "Map", f: () => 1 };
  expect(mocker.generateFromMetadata(mocker.getMetadata(exports))).toBe(exports);
});

describe.each(["webpack", "rspack"])("%s", (bundler) => {
  const print = (files) => printed({ "package.json": "{}", ...files }, bundler);

  test("hosts/webpack/eager-import.ts: an async module whose dependencies are done runs at once, and its promise holds the outcome", async () => {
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

  test("hosts/webpack/eager-import.ts: an eager import() calls the `Promise` in scope, names its module's id, and copies CommonJS", async () => {
    const files = {
      "main.js": `
        const now = (load) => { let value; load({ resolve: () => ({ then: (next) => (value = next()) }) }); return value; };
        const esm = (Promise) => import(/* webpackMode: "eager" */ "./esm.js");
        const commonJS = (Promise) => import(/* webpackMode: "eager" */ "./commonjs.js");
        console.log(now(esm).x, now(esm) === now(esm), now(commonJS).x, now(commonJS) === now(commonJS));
        console.log(String(esm).split(".then(")[1].includes(JSON.stringify(require.resolveWeak("./esm.js"))));
      `,
      "esm.js": "export const x = 1;",
      "commonjs.js": "exports.x = 2;",
    };
    expect(await print(files)).toBe(lines("1 true 2 false", true));
  });

  test("babel/outputs/webpack/request.ts: a loader sees the request as written, and a folder that it leaves again is not in the module's name", async () => {
    const files = {
      "main.js": 'console.log(require("./list/../main.js?wait!=!!!./loader.js!./main.js?1"));',
      "loader.js":
        "exports.pitch = function () { return `module.exports = ${JSON.stringify(this._module.rawRequest)} + ' ' + module.id.includes('list');`; };",
    };
    expect(await print(files)).toMatch(
      bundler === "webpack" ? /^\.\/list\/\.\.\/main.* false\n$/ : /^\.\/list\/\.\.\/main/,
    );
  });

  test("hosts/commonjs/locate.ts: a bundle's module objects have neither `filename` nor `load`", async () => {
    expect(await print({ "main.js": 'console.log("filename" in module, "load" in module);' })).toBe(
      lines("false false"),
    );
  });

  test("source/worker.ts: a worker's URL is made by the global URL, before the worker is", async () => {
    const main = `
      globalThis.Worker = Object;
      globalThis.URL = function (path) { console.log(/\\.js$/.test(path)); process.exit(); };
      new Worker(new URL("./job.js", import.meta.url), { type: "module" });
    `;
    expect(await print({ "main.js": main, "job.js": "" })).toBe(lines(true));
  });
});

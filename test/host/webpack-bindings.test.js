import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadBundler, repositoryRoot, runNode } from "../support/harness/index.js";
import { lines, printed, run } from "../support/programs.js";

describe.each(["webpack", "webpack-production", "rspack-production"])("%s", (output) => {
  const bundler = output.split("-")[0];

  describe.each(["{}", '{ "type": "module" }'])("in a package with %s", (manifest) => {
    const files = {
      "package.json": manifest,
      "counter.cjs": `
        class Counter { #count = 0; next() { return ++this.#count; } }
        module.exports = new Counter();
      `,
      "late.cjs": "exports.total = 0; exports.add = function () { this.total++; exports.added = true; };",
    };

    test.each([
      ["members alone", ""],
      ["`default` too", "void [counter.default, late.default];"],
    ])("CommonJS is read live, with its methods, by %s", async (_, extra) => {
      const main = `
        import defer * as counter from "./counter.cjs";
        import defer * as late from "./late.cjs";
        console.log(counter.next(), counter.next(), late.added);
        late.add();
        console.log(late.added, late.total);
        ${extra}
      `;
      expect(await printed({ ...files, "main.js": main }, output)).toBe(lines("1 2 undefined", "true 1"));
    });

    test("and by a namespace that escapes", async () => {
      const main = `
        import defer * as counter from "./counter.cjs";
        import defer * as late from "./late.cjs";
        const [a, b] = [counter, late];
        console.log(a.next(), a.default.next(), a.next === a.next, b.added);
        b.default.add();
        console.log(b.added, Object.keys(b).join());
      `;
      expect(await printed({ ...files, "main.js": main }, output)).toBe(
        lines("1 2 true undefined", "true add,added,default,total"),
      );
    });
  });

  test.each([
    ["by its file", /flags\.js$/, "./config/flags.live.js"],
    ["by any mention", /config\/flags\.js/, "./config/flags.live.js"],
    ["by the specifier as written", /^\.\/config\/flags\.js$/, "./config/flags.live.js"],
  ])("a module that a plugin replaces %s keeps its live bindings", async (_, pattern, replacement) => {
    const files = {
      "main.js":
        'import defer * as flags from "./config/flags.js"; console.log(flags.beta); flags.refresh(); console.log(flags.beta);',
      "config/flags.js": "export const beta = false; export function refresh() {}",
      "config/flags.live.js": "export let beta = false; export function refresh() { beta = true; }",
    };
    const plugins = [new (await loadBundler(bundler)).NormalModuleReplacementPlugin(pattern, replacement)];
    expect(await printed(files, output, { webpack: { plugins } })).toBe(lines(false, true));
  });
});

test("production code holds no names of deferred imports", async () => {
  const files = {
    "main.js": 'import defer * as lib from "./some-library.js"; console.log(lib.x);',
    "some-library.js": "export const x = Math.random() < 2;",
  };
  const { stdout, main } = await run(files, "webpack-production");
  expect(stdout).toBe(lines(true));
  expect(readFileSync(main, "utf8")).not.toMatch(/some-library|main\.js/);
});

describe("on Windows", () => {
  /** The loader and the resource in the request for a Wasm source, where the bundler resolves that to `target`. */
  async function requestFor(importer, target) {
    const loader = join(repositoryRoot, "packages/babel-plugin-transform/dist/webpack-loader.js");
    const script = `
      const Module = require("node:module"), load = Module._load, { win32 } = require("node:path");
      Module._load = (name, ...rest) => (name === "node:path" ? win32 : load(name, ...rest));
      // The package's files take themselves to be in C:\\tools.
      const { _compile } = Module.prototype;
      Module.prototype._compile = function (code, file) {
        const isOwn = file.includes("babel-plugin-transform/dist/");
        return _compile.call(this, isOwn ? ${JSON.stringify(String.raw`__filename = "C:\\tools\\a.js";`)} + code : code, file);
      };
      require(${JSON.stringify(loader)}).pitch.call({
        query: "?{'make':'source','runtime':'runtime','specifier':'x'}", rootContext: ${JSON.stringify("C:\\app")},
        resourcePath: ${JSON.stringify(importer)}, getResolve: () => async () => ${JSON.stringify(target)}, addDependency() {},
      }).then(console.log);
    `;
    const { stdout, stderr } = await runNode(["-e", `{ ${script} }`]);
    expect(stderr).toBe("");
    return JSON.parse(/"[^"]*!=![^"]*"/.exec(stdout)[0]).replace(/.*!=!!!(.*?)\?.*!(.*)\?.*/, "$1 $2");
  }

  test("requests are relative on one drive", async () => {
    expect(await requestFor("C:\\app\\src\\main.js", "C:\\app\\lib\\x.wasm")).toBe(
      "../../tools/webpack-loader.js ../lib/x.wasm",
    );
  });

  test("and absolute across drives", async () => {
    expect(await requestFor("D:\\src\\main.js", "E:\\lib\\x.wasm")).toBe(
      "C:\\tools\\webpack-loader.js E:\\lib\\x.wasm",
    );
  });
});

import { compile, compileError } from "../support/programs.js";

const DEFER = 'import defer * as ns from "./a.js";\nns.x;';
const exact = (entries = ["main.js"]) => ({ plugin: { mode: "exact", entries } });

test.each([
  [{ mdoe: "host" }, '"mdoe" is not an option'],
  [{ mode: "fast" }, '"mode" must be "host" or "exact", not "fast"'],
  [{ host: true }, '"host" must be "auto", "node", "webpack" or "eager", not true'],
  [{ runtime: "" }, '"runtime" must be a package name'],
  [{ mode: "exact", entries: "main.js" }, '"entries" must be an array'],
  [{ mode: "exact" }, 'exact mode needs "entries"'],
])("the options %j are an error that lists the valid ones", (plugin, problem) => {
  const message = compileError("", { plugin });
  expect(message).toContain(problem);
  expect(message).toMatch(/mode: .*\n.*entries: .*\n.*host: .*\n.*runtime: /);
});

test.each([["mian.js"], ["lib/**/*.js"], ["*.json"]])(
  "the entry %s, which matches no source file, is an error",
  (entry) => {
    expect(compileError("", exact(["main.js", entry]))).toContain(`The entry "${entry}" matches no file`);
  },
);

describe.each([
  ["host", {}],
  ["exact", exact()],
])("in %s mode", (_, options) => {
  test.each([
    [
      'import defer * as a from "./a.js" with { type: "json" };',
      /^TypeError: .*"\.\/a\.js" with type "json": it is not a JSON file/,
    ],
    ['import source a from "./a.wasm" with { type: "json" };', /^TypeError: .*it is not a JSON file/],
    ['import defer * as a from "pkg" with { type: "json" };', /^TypeError: .*"pkg" with type "json"/],
    [
      'import source a from "./a.js" with { type: "webassembly" };',
      /^TypeError: .*type "webassembly" is not supported/,
    ],
    ['import source a from "./a.json" with { type: "json" };', /^SyntaxError: .*a JSON module has none/],
    [
      'import defer * as a from "./a.js" with { tpye: "json" };',
      /^SyntaxError: .*the attribute "tpye" is not supported/,
    ],
    [
      'export * from "./a.js" with { type: "any", other: "" };',
      /^SyntaxError: .*the attribute "other" is not supported/,
    ],
  ])("%s gets a code frame", (code, pattern) => {
    const message = compileError(code, options, { "node_modules/pkg/index.js": "" });
    expect(message).toMatch(pattern);
    expect(message).toContain(`> 1 | ${code}`);
  });

  test("a mismatch in an import call is a warning, since the call must reject", () => {
    const { warnings } = compile('import.defer("./a.js", { with: { type: "json" } });', options);
    expect(warnings).toEqual([expect.stringMatching(/main\.js: This import will reject with a TypeError[^]*> 1 \|/)]);
  });
});

test.each([DEFER, 'import.source("./a.js");'])("host mode under Rollup rejects %s and names the ways out", (code) => {
  const message = compileError(code, { caller: { name: "@rollup/plugin-babel", supportsStaticESM: true } });
  expect(message).toMatch(
    /"\.\/a\.js": @rollup\/plugin-babel cannot follow host mode's output\. With Vite, use the plugin "[^"]+\/vite".* Or use \{ mode: "exact"[^]*> 1 \|/,
  );
});

test.each(["amd", "umd", "systemjs"])("the %s format is an error", (modules) => {
  expect(compileError(DEFER, { presets: [["@babel/preset-env", { modules }]] })).toContain(
    `Cannot defer "./a.js": the "${modules}" module format`,
  );
});

test("exact mode with CommonJS output is an error", () => {
  expect(compileError(DEFER, { ...exact(), presets: ["@babel/preset-env"] })).toContain("{ modules: false }");
});

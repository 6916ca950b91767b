import { createProject, esbuildPlugin, runNode, vitePlugin } from "../support/harness/index.js";
import { ADD_WASM, compile, compileError, lines, printed, run } from "../support/programs.js";

const withOption = (defer, rest) => ({ babel: { plugin: { defer } }, ...rest });

const LIBRARY = `
  console.log("library");
  export default function receiver() { return this; }
  export let count = 0;
  export const next = () => ++count;
  export class Thing { kind = "thing"; }
  export const toString = () => "own", valueOf = 7;
  const odd = "odd";
  export { odd as "not a name" };
`;

const MAIN = `
  import receiver, { count, next, Thing, toString, valueOf, "not a name" as odd } from "./library.js";
  import * as whole from "./other.js";
  import legacy, { port } from "./legacy.cjs";
  class Page { thing = new Thing(); }
  export function show(start = count) {
    const shadowed = (count) => count;
    console.log(start, next(), count, JSON.stringify({ count }), shadowed(5), new Page().thing.kind, toString(), valueOf, odd);
    console.log(receiver(), receiver\`tag\`, receiver?.(), typeof count);
    console.log(whole.x, Object.keys(whole).join());
    console.log(legacy.port, port);
  }
  console.log("main");
  show();
`;

const FILES = {
  "main.js": MAIN,
  "library.js": LIBRARY,
  "other.js": 'console.log("other"); export const x = 1;',
  "legacy.cjs": 'console.log("legacy"); exports.port = 80;',
};
const FIRST = '0 1 1 {"count":1} 5 thing own 7 odd';
const RECEIVERS = "undefined undefined undefined number";

describe.each(["esm", "commonjs", "exact", "webpack", "webpack-commonjs", "rspack-production", "vite", "esbuild"])(
  "as %s",
  (output) => {
    test("only the moment changes", async () => {
      const { stdout, stderr, warnings } = await run(FILES, output, withOption(true));
      expect({ stdout, stderr, warnings }).toEqual({
        stdout: lines("main", "library", FIRST, RECEIVERS, "other", "1 x", "legacy", "80 80"),
        stderr: "",
        warnings: [],
      });
    });

    test("an assignment throws", async () => {
      const main = `
      import { count } from "./library.js";
      for (const action of [() => (count = 1), () => count++, () => ({ count } = { count: 1 }), () => { for (count of [1]); }])
        try { action(); } catch (error) { console.log(String(error)); }
      (() => console.log(count))();
    `;
      const result = printed({ ...FILES, "main.js": main }, output, withOption(true));
      if (/^(vite|esbuild)$/.test(output)) return await expect(result).rejects.toThrow("Cannot assign to import");
      const printedLines = (await result).split("\n");
      const error = 'TypeError: Assignment to the import "count", which is constant.';
      // `count++` reads the import first, and that runs its module.
      expect(printedLines).toEqual([error, "library", error, error, error, "0", ""]);
    });

    if (output.endsWith("commonjs")) return;

    test("a missing export is an error, of the build if a bundler makes it", async () => {
      const main = 'import { next, absent } from "./library.js"; export const later = () => absent; (() => next())();';
      const result = run({ ...FILES, "main.js": main }, output, withOption(true));
      if (/webpack|rspack/.test(output) && !output.startsWith("exact"))
        await expect(result).rejects.toThrow(/export 'absent' .*was not found/);
      else if (/^(vite|esbuild)$/.test(output))
        await expect(result).rejects.toThrow(/"absent" is not exported|No matching export .* "absent"/);
      else expect((await result).stderr).toMatch(/SyntaxError: .*does not provide an export named 'absent'/);
    });
  },
);

test("a named import of CommonJS is live, as the CommonJS transform has it", async () => {
  const files = {
    "main.js": 'import { total, add } from "./tally.cjs"; (() => { add(); console.log(total); })();',
    "tally.cjs": "exports.total = 0; exports.add = () => exports.total++;",
  };
  for (const options of [{}, withOption(true)]) expect(await printed(files, "commonjs", options)).toBe(lines(1));
});

test.each(["vite", "esbuild"])("%s takes types and JSX into account", async (output) => {
  const files = {
    "tsconfig.json": '{ "compilerOptions": { "jsx": "react", "jsxFactory": "h" } }',
    "main.tsx": `
      import Title, { type Size, Props, Button } from "./ui";
      const h = (component: () => string) => component();
      const props: Props & Size = {};
      export function page(): Props { return <Button /> + <Title></Title>; }
      console.log("main", props);
      console.log(page());
    `,
    "ui.ts":
      'console.log("ui"); export interface Props {} export type Size = {}; export const Button = () => "b"; export default () => "t";',
  };
  expect(await printed(files, output, withOption(true, { entry: "main.tsx" }))).toBe(lines("main {}", "ui", "bt"));
});

const deferredIn = (code) => [...code.matchAll(/\.defer\(import\.meta, "(.*?)"/g)].map(([, specifier]) => specifier);

test.each([
  [["pkg"], ["pkg"]],
  [["pkg/*"], ["pkg/sub"]],
  [["./rules/*", "!./rules/setup.js"], ["./rules/a.js"]],
  [["./**"], ["./rules/a.js", "./rules/setup.js", "./rules/deep/b.js", "./.hidden.js"]],
  [
    ["../*.js", "@scope/*"],
    ["../up.js", "@scope/name"],
  ],
  [
    ["!./**", "!pkg*"],
    ["pkg/sub", "../up.js", "@scope/name"],
  ],
  [[], []],
  [false, []],
])("the patterns %j defer %j", (defer, expected) => {
  const all = [
    "pkg",
    "pkg/sub",
    "./rules/a.js",
    "./rules/setup.js",
    "./rules/deep/b.js",
    "./.hidden.js",
    "../up.js",
    "@scope/name",
  ];
  const code = all.map((specifier, index) => `import m${index} from "${specifier}"; () => m${index};`).join("\n");
  expect(deferredIn(compile(code, { plugin: { defer } }).code)).toEqual(expected);
});

describe("an import stays ordinary, and one that is named gets the reason", () => {
  const files = {
    "a.js": "export const x = 1;",
    "cycle.js": 'import "./main.js"; export const x = 1;',
    "above.js": 'export * from "./async.js";',
    "async.js": "export const x = await 1;",
    "add.wasm": ADD_WASM,
  };

  test.each([
    ['import "./a.js";', "no binding"],
    ['import { x } from "./a.js";', "no code uses it"],
    ['import { x } from "./a.js"; () => x;\nx;', "x is used outside every function, on line 3"],
    ['import { x } from "./a.js"; class A { static y = x; }', "outside every function"],
    ['import { x } from "./a.js"; ({ [x]() {} });', "outside every function"],
    ['import { x } from "./a.js"; () => x; export { x };', "x is exported"],
    ['import { x } from "./cycle.js"; () => x;', "in a cycle"],
    ['import { x } from "./above.js"; () => x;', "top-level await in async.js"],
    ['import x from "./a.json" with { type: "json" }; () => x;', "not JavaScript"],
    ['import x from "./a.css"; () => x;', "not JavaScript"],
    ['import { add } from "./add.wasm"; () => add;', "not JavaScript"],
    ['import { x } from "./a.js"; () => x;', "Jest's ES module mode", { caller: { name: "babel-jest" } }],
    ['import { x } from "./a.js"; () => x;', "rollup cannot follow", { caller: { name: "rollup" } }],
  ])("%s: %s", (code, reason, options = {}) => {
    const defer = [/"(.*?)"/.exec(code)[1]];
    const named = compile(`\n${code}`, { ...options, plugin: { defer } }, files);
    expect(named.code).toBe(compile(`\n${code}`, options, files).code);
    // Where the options do nothing at all, a process also says that once.
    const aboutImport = ({ warnings }) => warnings.filter((warning) => !warning.includes("do nothing"));
    expect(aboutImport(named)).toEqual([expect.stringMatching(new RegExp(`on line 2 stays ordinary: .*${reason}`))]);
    expect(aboutImport(compile(code, { ...options, plugin: { defer: true } }, files))).toEqual([]);
  });
});

test("PHASE_IMPORTS_EXPLAIN lists each import", async () => {
  const { source } = createProject({
    "babel.config.json": '{ "plugins": [["@phase-imports/transform", { "defer": true }]] }',
    "main.js": 'import "./a.js";\nimport { x } from "./b.js"; () => x;',
  });
  const env = { ...process.env, PHASE_IMPORTS_EXPLAIN: "1" };
  const { stderr } = await runNode([require.resolve("@babel/cli/bin/babel.js"), "main.js"], {
    cwd: source,
    env,
  });
  expect(stderr).toBe(
    lines(
      'main.js:1: "./a.js" stays ordinary: it has no binding, so it is there for its effects',
      'main.js:2: "./b.js" is deferred',
    ),
  );
});

test("a wrong value is an error, for the bundlers' plugins too", () => {
  expect(compileError("", { plugin: { defer: "pkg" } })).toContain('"defer" must be true, or an array');
  expect(() => vitePlugin({ defer: [1] })).toThrow('"defer" must be true');
  expect(() => esbuildPlugin({ mode: "exact" })).toThrow('no option "mode"');
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createProject, nodeBinary, runNode, stockNodeBinary, toolset } from "../support/harness/index.js";
import { ADD_WASM, lines } from "../support/programs.js";
import { BOTH, DEFERRED, DEFERRING, loud, printed, REGISTER, start } from "../support/tools/register.js";

describe.each([22, 24, 26])("on Node %s", (major) => {
  test("runs phase imports from JavaScript and TypeScript, in a worker too, and reads no configuration", async () => {
    const project = createProject({
      "babel.config.json": "not JSON",
      "add.wasm": ADD_WASM,
      "lib.ts": loud("lib", "export const lib: number = 1;"),
      "task.js": 'import defer * as lib from "./lib.ts"; console.log("task"); console.log(lib.lib);',
      "main.ts": `
        import { Worker } from "node:worker_threads";
        import source code from "./add.wasm";
        import source task from "./task.js";
        const { add } = new WebAssembly.Instance(code).exports as { add(a: number, b: number): number };
        console.log(add(1, 2));
        new Worker(task);`,
    });
    expect(await printed(project, { major, main: "main.ts" })).toBe(lines(3, "task", "lib", 1));
  });

  test("applies the options inside a package that cannot resolve the runtime, and to its barrel's own code", async () => {
    const project = createProject({
      "node_modules/tool/package.json": '{ "name": "tool", "type": "module", "exports": "./index.js" }',
      "node_modules/tool/index.js": 'export * from "./run.js"; export * from "./pdf.js"; console.log("barrel");',
      "node_modules/tool/run.js":
        'import { pdf } from "./pdf.js"; export const run = (all) => (all ? pdf : "version");',
      "node_modules/tool/pdf.js": loud("pdf"),
      "main.js": 'import { run } from "tool"; console.log(run(process.argv[2]));',
    });
    expect(await printed(project, { major, options: BOTH })).toBe(lines("barrel", "version"));
    expect(await printed(project, { major, options: BOTH, args: ["all"] })).toBe(lines("barrel", "pdf", "PDF"));
    expect(await printed(project, { major })).toBe(lines("pdf", "barrel", "version"));
  });

  test.each([
    ["a module", ""],
    ["a module with a computed import", "export const load = (name) => import(name);"],
    ["a barrel's own code", 'export * from "./more.js";'],
  ])("puts off nothing that a later hook needs, in %s below it too", async (_, rest) => {
    const project = createProject({
      "hook.js": `
        import { registerHooks } from "node:module";
        import { fileURLToPath } from "node:url";
        import { check } from "./check.js";
        registerHooks({
          resolve: (specifier, context, next) => (check(fileURLToPath(import.meta.url)), next(specifier, context)),
        });`,
      "check.js": `import { size } from "./size.js"; export const check = (path) => size(path); ${rest}`,
      "size.js": 'console.log("size"); export const size = (text) => text.length;',
      "more.js": "export const more = 1;",
      "main.js": 'import { lib } from "./lib.js"; console.log("main"); (() => console.log(lib))();',
      "lib.js": loud("lib"),
      "no-hook.js": 'import { check } from "./check.js"; console.log(typeof check);',
    });
    const hooked = { major, options: BOTH, flags: [...REGISTER, "--import", "./hook.js"] };
    const expected = lines("size") + DEFERRED;
    expect([await printed(project, hooked), await printed(project, hooked)]).toEqual([expected, expected]);
    // What is cached for one use of the file does not serve the other.
    expect(await printed(project, { major, options: BOTH, main: "no-hook.js" })).toBe(lines("function"));
    expect(await printed(project, hooked)).toBe(expected);
    const { stderr } = await start(project, { ...hooked, env: { PHASE_IMPORTS_EXPLAIN: "1" } });
    expect(stderr).toContain('check.js:1: "./size.js" stays ordinary: a hook may need it');
  });

  test("lets the trace name the line of an import's first use", async () => {
    const project = createProject({
      "main.js": 'import { lib } from "./lib.js";\nconst read = () => lib;\nread();',
      "lib.js": loud("lib"),
    });
    const flags = [...REGISTER, "--import", "@phase-imports/runtime/trace"];
    expect((await start(project, { major, options: BOTH, flags })).stderr).toContain('"./lib.js", first at main.js:2');
  });

  test("leaves a program with no phase syntax as it is, its CommonJS too", async () => {
    const project = createProject({
      "old.cjs":
        'exports.facts = [typeof require.cache, typeof require.extensions, module.children.length, require("./data.json")];',
      "data.json": "1",
      "main.js": 'import { facts } from "./old.cjs"; console.log(facts, String(( ) =>  "import.defer"));',
    });
    expect(await printed(project, { major })).toBe(await printed(project, { major, flags: [] }));
  });

  test("compiles while the program has half of a package that the compiler uses, and leaves no mark", async () => {
    const project = createProject({
      ...DEFERRING,
      "start.cjs": `
        const { stackTraceLimit, prepareStackTrace } = Error;
        const ours = require("node:module").createRequire(require.resolve("@phase-imports/babel-plugin-transform"));
        for (const name of ["picomatch", "debug"]) require.cache[ours.resolve(name)] = { exports: {}, loaded: false };
        require("./main.js");
        console.log(Object.keys(require.cache).some((path) => path.includes("@babel")));
        console.log(Error.stackTraceLimit === stackTraceLimit && Error.prepareStackTrace === prepareStackTrace);`,
    });
    const options = { defer: ["./other.js"] };
    expect(await printed(project, { major, main: "start.cjs", options })).toBe(DEFERRED + lines(false, true));
  });

  test("prints the compiler's warnings and errors, also if the program then exits at once", async () => {
    const project = createProject({
      "main.js": 'import { lib } from "./lib.js"; process.exit(lib.length);',
      "lib.js": loud("lib"),
      "bad.js": 'import defer * as lib from "./lib.js"; let lib;',
    });
    const warned = await start(project, { major, options: { defer: ["./lib.js"] } });
    expect([warned.status, warned.stderr]).toEqual([
      3,
      expect.stringMatching(/PhaseImportsWarning: main\.js:1:1: .*line 1/),
    ]);
    const failed = await start(project, { major, main: "bad.js" });
    expect([failed.status, failed.stderr]).toEqual([1, expect.stringMatching(/SyntaxError: .*bad\.js: .*\(1:\d+\)/)]);
  });

  test("does not wait for a compiler that has died", async () => {
    const project = createProject({
      ...DEFERRING,
      "start.cjs": `
        const threads = require("node:worker_threads");
        threads.Worker = class extends threads.Worker {
          constructor(file, options) { super("process.exit()", { ...options, eval: true }); }
        };
        require("./main.js");`,
    });
    const { status, stderr } = await start(project, { major, main: "start.cjs" });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/compiler of phase-imports stopped on .*main\.js/)]);
  });

  test("the trace counts the program alone, with a cold cache too", async () => {
    const project = createProject(DEFERRING);
    const flags = [...REGISTER, "--import", "@phase-imports/runtime/trace"];
    const count = async () => /Start-up trace: \d+ modules/.exec((await start(project, { major, flags })).stderr)[0];
    expect(await count()).toBe(await count());
  });

  test("the options do not apply to what the trace loads for its report", async () => {
    // Stands for Babel 8, whose packages are ES modules.
    const hook = `
      import { registerHooks } from "node:module";
      registerHooks({
        resolve(specifier, context, next) {
          if (specifier === "tinyglobby") process.getBuiltinModule("module").createRequire(import.meta.url)("./tool.js");
          return next(specifier, context);
        },
      });`;
    const tool = 'import { lib } from "./part.js"; console.log("tool"); export const later = () => lib;';
    const files = { "hook.js": hook, "tool.js": tool, "part.js": loud("lib"), "main.js": 'console.log("main");' };
    const flags = ["--import", "./hook.js", ...REGISTER, "--import", "@phase-imports/runtime/trace"];
    const { stdout, stderr } = await start(createProject(files), { major, flags, options: BOTH });
    expect(stdout).toBe(lines("main", "lib", "tool"));
    expect(stderr).not.toContain("part.js");
  });

  test("a script can make an import call with a phase", async () => {
    const script = 'import.defer("./lib.js").then((lib) => { console.log("main"); console.log(lib.lib); });';
    expect(await printed(createProject({ ...DEFERRING, "main.cjs": script }), { major, main: "main.cjs" })).toBe(
      DEFERRED,
    );
  });
});

test("stack traces keep their lines, also below an import that was moved", async () => {
  const project = createProject({
    "a.js": loud("a"),
    "index.ts":
      'export interface Shape {}\nexport function fail(): never {\n\n  throw new Error("boom");\n}\n\nexport * from "./a.js";',
    "main.js":
      'import { fail } from "./index.ts";\n\n// A comment.\nfunction run() {\n  fail(a);\n}\nrun();\n\nimport { a } from "./a.js";',
  });
  const { stderr } = await start(project, { options: BOTH });
  expect(stderr).toMatch(/Error: boom\n.*index\.ts\S*:4:\d+\)\n.*main\.js:5:\d+\)\n.*main\.js:7:/);
});

test.each([
  ["tsx before it", ["--import", "tsx", ...REGISTER]],
  ["tsx after it", [...REGISTER, "--import", "tsx"]],
  ["import-in-the-middle", ["--import", "./instrument.js", ...REGISTER]],
])("works with %s", async (name, flags) => {
  const files = {
    "instrument.js": `
      import { register } from "node:module";
      import { Hook } from "import-in-the-middle";
      register("import-in-the-middle/hook.mjs", import.meta.url, { data: { include: ["letters"] } });
      new Hook(["letters"], (exports) => void (exports.a = "patched"));`,
    "node_modules/letters/package.json": '{ "name": "letters", "type": "module" }',
    "node_modules/letters/index.js": 'export * from "./a.js";',
    "node_modules/letters/a.js": loud("a"),
    "lib.ts": loud("lib", "export const lib: string = 'LIB';"),
    "main.ts":
      'import { a } from "letters"; import defer * as lib from "./lib.ts"; console.log("main"); (() => console.log(lib.lib, a))();',
  };
  const project = createProject(files, { tools: toolset("hooks") });
  const value = name.startsWith("tsx") ? "A" : "patched";
  expect(await printed(project, { flags, main: "main.ts", options: BOTH })).toBe(
    lines("main", "lib", "a", `LIB ${value}`),
  );
});

test.each([
  [{ major: 20 }, "needs Node 22.22.3 or later"],
  [{ env: { PHASE_IMPORTS_OPTIONS: "{ defer: true }" } }, "PHASE_IMPORTS_OPTIONS must be JSON"],
  [{ options: { mode: "exact" } }, 'PHASE_IMPORTS_OPTIONS takes "defer" and "barrels"'],
  [{ options: { defer: "all" } }, '"defer" must be true, or an array'],
  [{ env: { PHASE_IMPORTS_OPTIONS: "[]" } }, "must be an object"],
])("%j is refused with the way out", async (options, message) => {
  const { stderr, status } = await start(createProject(DEFERRING), options);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});

describe("a barrel with code of its own", () => {
  const files = {
    "a.js": loud("a"),
    "b.js": loud("b"),
    "set-up.js": loud("setUp"),
    "index.js": `import "./set-up.js"; import { a as first } from "./a.js"; export { first as a }; export * from "./b.js";
      console.log("own", import.meta.url.split("/").at(-1)); export const state = {}; export default class Own {}`,
  };

  test("runs that once, and is the same module to those who go past it and those who load it whole", async () => {
    const main = `import Own, { a, state } from "./index.js"; console.log(a, new Own().constructor.name);
      const whole = await import("./index.js"); console.log(Object.keys(whole).join(), whole.state === state, whole.default === Own);`;
    const project = createProject({ ...files, "main.js": main });
    for (let run = 0; run < 2; run++)
      expect(await printed(project, { options: BOTH })).toBe(
        lines("setUp", "own index.js", "a", "A Own", "b", "a,b,default,state true true"),
      );
  });

  test.each(["import.meta.main", 'import.meta["main"]', "(() => { const { main } = import.meta; return main; })()"])(
    "is still the program's main module by %s",
    async (isMain) => {
      const project = createProject({ ...files, "main.js": `export * from "./b.js"; console.log(${isMain});` });
      expect(await printed(project, { options: BOTH })).toBe(lines("b", true));
    },
  );

  test.each([
    ["export declare const absent: number;", ["a", "b", "A"]],
    ["export namespace Types { export type One = 1 }", ["a", "b", "A"]],
    ["export default interface Shape {}", ["a", "b", "A"]],
    ['export const text = "export declare import.meta.main";', ["a", "A"]],
  ])("loads whole only if it may export a name with no value: %s", async (code, expected) => {
    const project = createProject({
      ...files,
      "index.ts": `export * from "./a.js"; export * from "./b.js"; export const own = 1; ${code}`,
      "main.js": 'import { a } from "./index.ts"; console.log(a);',
    });
    expect(await printed(project, { options: BOTH })).toBe(lines(...expected));
  });

  test("is another instance under a query", async () => {
    const main = 'console.log((await import("./index.js?1")).state === (await import("./index.js?2")).state);';
    const project = createProject({ ...files, "main.js": main });
    expect(await printed(project, { options: BOTH })).toBe(await printed(project, { flags: [] }));
  });
});

test.each([
  ["Node", ["--experimental-transform-types", ...REGISTER], "type ", ""],
  ["tsx", [...REGISTER, "--import", "tsx"], "", "@seal"],
])("TypeScript that %s runs also runs with the options and phase imports", async (_, flags, type, decorator) => {
  const files = {
    "types.ts": "export interface Settings { size: number }",
    "a.ts": loud("a"),
    "b.ts": loud("b"),
    "index.ts": `import ${type}{ Settings } from "./types.ts"; export * from "./a.ts"; export * from "./b.ts"; import defer * as b from "./b.ts";
      const seal = (target: unknown) => {}; export enum Size { Small = 1 } export const late = () => b.b;
      ${decorator} export class Box { constructor(public settings: Settings = { size: Size.Small }) {} }`,
    "main.ts":
      'import { a, Box, late } from "./index.ts"; console.log(a, new Box().settings.size); console.log(late());',
  };
  const project = createProject(files, { tools: toolset("hooks") });
  expect(await printed(project, { flags, main: "main.ts", options: BOTH })).toBe(lines("a", "A 1", "b", "B"));
});

test.each([
  ["large", `export const table = [${"function (a) { return [a].map((x) => x * 2); },".repeat(60_000)}];`, "too large"],
  ["deeply nested", `export const table = 1${" + 1".repeat(50_000)};`, "too deeply nested"],
])("a file that is too %s for the options stays as it is", async (_, code, reason) => {
  const project = createProject({
    "lib.js": loud("lib"),
    "main.js": `import { lib } from "./lib.js"; console.log("main"); (() => lib)(); ${code}`,
  });
  const { stdout, stderr } = await start(project, {
    options: BOTH,
    flags: ["--max-old-space-size=200", ...REGISTER],
    env: { PHASE_IMPORTS_EXPLAIN: "1" },
  });
  expect([stdout, stderr]).toEqual([lines("lib", "main"), expect.stringContaining(reason)]);
});

test.each([
  ["its own import", 'import { speed } from "optional";', '"optional" stays ordinary: it cannot be found'],
  ["an import further down", 'import { speed } from "./native.js";', 'native.js, whose import "optional" cannot'],
  ["an import behind a barrel", 'import { speed } from "./index.js";', 'native.js, whose import "optional" cannot'],
])("a program still catches the lack of an optional package, in %s", async (_, declaration, reason) => {
  const project = createProject({
    "main.js": `
      const fast = await import("./fast.js").catch(({ code }) => ({ run: () => code }));
      console.log("main");
      console.log(fast.run());`,
    "fast.js": `${declaration} export const run = () => speed;`,
    "index.js": 'export * from "./native.js"; export * from "./other.js";',
    "native.js": 'export { speed } from "optional";',
    "other.js": "export const other = 1;",
  });
  const { stderr } = await start(project, { options: BOTH, env: { PHASE_IMPORTS_EXPLAIN: "1" } });
  expect(stderr).toContain(reason);
  for (let run = 0; run < 2; run++)
    expect(await printed(project, { options: BOTH })).toBe(lines("main", "ERR_MODULE_NOT_FOUND"));

  project.write({
    "node_modules/optional/package.json": '{ "type": "module", "exports": "./index.js" }',
    "node_modules/optional/index.js": loud("speed"),
  });
  expect(await printed(project, { options: BOTH })).toBe(lines("main", "speed", "SPEED"));
});

test("a program with only the options runs though the compiler has died", async () => {
  const project = createProject({
    "lib.js": loud("lib"),
    "main.js": 'import { lib } from "./lib.js"; (() => console.log(lib))();',
    "start.cjs": `const threads = require("node:worker_threads");
      threads.Worker = class extends threads.Worker { constructor(_, options) { super("console.log(1); throw 1", { ...options, eval: true }); } };
      require("./main.js");`,
  });
  expect(await start(project, { main: "start.cjs", options: BOTH })).toMatchObject({
    status: 0,
    stdout: lines("lib", "LIB"),
    stderr: expect.stringMatching(/^PhaseImportsWarning: .*stopped on .*\n$/),
  });
});

test.each(["", "defer"])("coverage is what it is without the entry, for `import %s`", async (phase) => {
  const price = (written) => `import ${written} * as money from "./money.js";
export function price(cents) {
  if (cents === 0) {
    return "free";
  }
  return money.format(cents);
}
`;
  const tools = toolset("hooks");
  async function coverage(written, flags) {
    const files = {
      "money.js": "export const format = String;\n",
      "price.js": price(written),
      "main.js": 'import { price } from "./price.js"; price(1);',
    };
    const project = createProject(files, { tools });
    await printed(project, {
      options: BOTH,
      flags: [join(tools, "c8/bin/c8.js"), "--include=price.js", "--reporter=json-summary", nodeBinary(24), ...flags],
    });
    return JSON.parse(readFileSync(join(project.source, "coverage/coverage-summary.json"), "utf8")).total.lines;
  }
  const plain = await coverage("", []);
  expect([plain.covered, await coverage(phase, REGISTER)]).toEqual([5, plain]);
});

test.each([22, 24, 26])(
  "the coverage of Node %s's test runner gets a warning if it lacks source maps",
  async (major) => {
    const project = createProject({ ...DEFERRING, "plain.js": 'import "./lib.js";' });
    async function warnings(main, ...more) {
      const flags = [...REGISTER, "--test", "--experimental-test-coverage", ...more];
      const { stdout, stderr } = await start(project, { major, main, flags });
      return (stdout + stderr).match(/PhaseImportsWarning.*/g);
    }
    const warned = [expect.stringMatching(/main\.js will be wrong.*--enable-source-maps/)];
    expect([await warnings("main.js"), await warnings("main.js")]).toEqual([warned, warned]);
    expect([await warnings("main.js", "--enable-source-maps"), await warnings("plain.js")]).toEqual([null, null]);
  },
);

test.each([
  ["a flag", { flags: REGISTER }],
  ["NODE_OPTIONS", { flags: [], env: { NODE_OPTIONS: `--import=${REGISTER[1]}` } }],
  [
    "a flag, beside the trace",
    { flags: ["--max-old-space-size=500", ...REGISTER, "--import", "@phase-imports/runtime/trace"] },
  ],
])("a child and a worker start in another folder, with the entry in %s", async (_, options) => {
  const project = createProject({
    ...DEFERRING,
    "start.js": `import { fork } from "node:child_process"; import { once } from "node:events"; import { Worker } from "node:worker_threads";
      const main = new URL("./main.js", import.meta.url);
      await once(fork(main, { cwd: "/" }), "exit"); process.chdir("/"); new Worker(main);`,
  });
  expect(await printed(project, { main: "start.js", ...options })).toBe(DEFERRED + DEFERRED);
});

test("a Node whose hooks damage CommonJS gets one warning, and still defers", async () => {
  const flags = [...REGISTER, "--import", "@phase-imports/runtime/trace"];
  const project = createProject(DEFERRING);
  const env = { ...process.env, PHASE_IMPORTS_CACHE: join(project.directory, "cache") };
  const { stdout, stderr } = await runNode([...flags, "main.js"], {
    cwd: project.source,
    node: stockNodeBinary("22.22.2"),
    env,
  });
  expect([stdout, stderr.match(/PhaseImportsWarning.*/g)]).toEqual([DEFERRED, [expect.stringContaining("22.22.3")]]);
});

test("a slow first run shows its progress on a terminal, and takes it away again", async () => {
  const project = createProject({
    ...DEFERRING,
    "start.cjs": `require("node:tty").isatty = () => true; const threads = require("node:worker_threads");
      const slowly = (file) => \`setTimeout(() => require(\${JSON.stringify(file)}), 1500)\`;
      threads.Worker = class extends threads.Worker { constructor(file, options) { super(slowly(file), { ...options, eval: true }); } };
      require("./main.js");`,
  });
  const progress = "\x1b7phase-imports: compiling file 1, for later runs too\x1b[K\x1b8\x1b7\x1b[K\x1b8";
  expect((await start(project, { main: "start.cjs" })).stderr).toBe(progress);
  expect((await start(project, { main: "start.cjs" })).stderr).toBe("");
});

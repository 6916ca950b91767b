import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { createProject, nodeBinary, readTree, runNode, toolset } from "../harness/index.js";
import { ADD_WASM, lines } from "../support/programs.js";

const REGISTER = ["--import", "@phase-imports/babel-plugin-transform/register"];
const BOTH = { defer: true, barrels: true };

function start(
  { source, directory },
  { main = "main.js", options, major = 24, env, flags = REGISTER, args = [] } = {},
) {
  const variables = {
    PHASE_IMPORTS_CACHE: join(directory, "cache"),
    PHASE_IMPORTS_OPTIONS: options && JSON.stringify(options),
  };
  return runNode([...flags, main, ...args], {
    cwd: source,
    node: nodeBinary(major),
    env: { ...process.env, ...variables, ...env },
  });
}

async function printed(...args) {
  const { stdout, stderr, status } = await start(...args);
  if (status !== 0) throw new Error(stdout + stderr);
  return stdout;
}

const loud = (name, rest = `export const ${name} = "${name.toUpperCase()}";`) => `console.log("${name}"); ${rest}`;
const DEFERRING = {
  "main.js": 'import defer * as lib from "./lib.js"; console.log("main"); console.log(lib.lib);',
  "lib.js": loud("lib"),
};
const DEFERRED = lines("main", "lib", "LIB");
/** Babel runs in a thread of its own. */
const SAYS_IF_BABEL = "console.log(process.report.getReport().workers.length > 0);";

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
      expect.stringMatching(/PhaseImportsWarning: main\.js: .*line 1/),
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
  expect(stderr).toMatch(/Error: boom\n.*index\.ts:4:\d+\)\n.*main\.js:5:\d+\)\n.*main\.js:7:/);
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

describe("the cache", () => {
  const createApp = () => createProject({ ...DEFERRING, "main.js": DEFERRING["main.js"] + SAYS_IF_BABEL });
  const ownFiles = ({ directory }) =>
    Object.keys(readTree(join(directory, "cache")))
      .filter((name) => !name.startsWith("v8"))
      .map((name) => join(directory, "cache", name));

  test("lets a warm run do without Babel, and turns on Node's own", async () => {
    const project = createApp();
    expect([await printed(project), await printed(project)]).toEqual([`${DEFERRED}true\n`, `${DEFERRED}false\n`]);
    expect(Object.keys(readTree(join(project.directory, "cache/v8")))).not.toEqual([]);
  });

  test("sees an edit under an import that it holds", async () => {
    const project = createProject({
      ...DEFERRING,
      "lib.js": 'export { lib } from "./leaf.js";',
      "leaf.js": loud("lib"),
    });
    expect(await printed(project)).toBe(DEFERRED);
    project.write({ "leaf.js": loud("lib", 'export const lib = await "late";') });
    expect(await printed(project)).toBe(lines("lib", "main", "late"));
  });

  test.each([
    ["cut short", (file) => truncateSync(file, statSync(file).size >> 1)],
    ["changed", (file) => writeFileSync(file, readFileSync(file, "utf8").replace('"main"', '"evil"'))],
    ["overwritten", (file) => writeFileSync(file, "\0\n\n{")],
  ])("costs only time when its files are %s", async (_, damage) => {
    const project = createApp();
    await printed(project);
    ownFiles(project).forEach(damage);
    expect([await printed(project), await printed(project)]).toEqual([`${DEFERRED}true\n`, `${DEFERRED}false\n`]);
  });

  test("may be unwritable, and may be shared", async () => {
    const project = createProject(DEFERRING);
    expect(await printed(project, { env: { PHASE_IMPORTS_CACHE: join(project.source, "main.js/cache") } })).toBe(
      DEFERRED,
    );
    expect(await Promise.all([1, 2, 3].map(() => printed(project)))).toEqual([DEFERRED, DEFERRED, DEFERRED]);
  });

  test("by default is the user's alone, and is not used if others can write to it", async () => {
    const project = createProject(DEFERRING);
    const folderIn = (name) => join(project.directory, name, "phase-imports");
    const runWith = (name) =>
      printed(project, { env: { PHASE_IMPORTS_CACHE: undefined, XDG_CACHE_HOME: join(project.directory, name) } });
    await runWith("own");
    expect([statSync(folderIn("own")).mode & 0o777, existsSync(join(folderIn("own"), "v8"))]).toEqual([0o700, true]);
    mkdirSync(folderIn("open"), { recursive: true });
    chmodSync(folderIn("open"), 0o777);
    expect([await runWith("open"), readdirSync(folderIn("open"))]).toEqual([DEFERRED, []]);
  });
});

test.each([
  [{ major: 20 }, "needs Node 22.22.3 or later"],
  [{ env: { PHASE_IMPORTS_OPTIONS: "{ defer: true }" } }, "PHASE_IMPORTS_OPTIONS must be JSON"],
  [{ options: { mode: "exact" } }, 'PHASE_IMPORTS_OPTIONS takes "defer" and "barrels"'],
  [{ options: { defer: "all" } }, "Each must be true, or an array"],
])("%j is refused with the way out", async (options, message) => {
  const { stderr, status } = await start(createProject(DEFERRING), options);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
});

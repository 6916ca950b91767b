import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createProject, readTree, writeTree } from "../support/harness/index.js";
import { lines } from "../support/programs.js";
import { BOTH, DEFERRED, DEFERRING, loud, printed, REGISTER, SAYS_IF_BABEL, start } from "../support/tools/register.js";

describe("the cache", () => {
  const createApp = () => createProject({ ...DEFERRING, "main.js": DEFERRING["main.js"] + SAYS_IF_BABEL });
  const ownFiles = ({ directory }) =>
    Object.keys(readTree(join(directory, "cache")))
      .filter((name) => !name.includes("/v8/"))
      .map((name) => join(directory, "cache", name));

  test("lets a warm run do without Babel, and turns on Node's own", async () => {
    const project = createApp();
    expect([await printed(project), await printed(project)]).toEqual([`${DEFERRED}true\n`, `${DEFERRED}false\n`]);
    expect(Object.keys(readTree(join(project.directory, "cache"))).join()).toContain("/v8/");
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
    ["changed", (file) => writeFileSync(file, readFileSync(file, "utf8").replace('log("main")', 'log("evil")'))],
    ["overwritten", (file) => writeFileSync(file, "\0\n\n{")],
  ])("costs only time when its files are %s", async (_, damage) => {
    const project = createApp();
    await printed(project);
    ownFiles(project).forEach(damage);
    expect([await printed(project), await printed(project)]).toEqual([`${DEFERRED}true\n`, `${DEFERRED}false\n`]);
  });

  test("keeps nothing that a mock of node:fs has answered", async () => {
    const project = createProject({
      "index.js": 'export { one as value } from "./numbers.js"; export * from "./other.js";',
      "numbers.js": "export const one = 1, two = 2;",
      "other.js": "export const other = 3;",
      "main.js": `
        import fs from "node:fs";
        import { value } from "./index.js";
        const { readFileSync } = fs;
        if (process.argv[2])
          fs.readFileSync = (path, ...rest) =>
            typeof path === "string" && path.endsWith("src/index.js")
              ? 'export { two as value } from "./numbers.js";'
              : readFileSync(path, ...rest);
        (() => console.log(value))();`,
    });
    expect(await printed(project, { options: BOTH, args: ["mock"] })).toBe(lines(1));
    expect(await printed(project, { options: BOTH })).toBe(lines(1));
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
    expect([statSync(folderIn("own")).mode & 0o777, readdirSync(folderIn("own")).length]).toEqual([0o700, 1]);
    mkdirSync(folderIn("open"), { recursive: true });
    chmodSync(folderIn("open"), 0o777);
    expect([await runWith("open"), readdirSync(folderIn("open"))]).toEqual([DEFERRED, []]);
  });
});

describe.each([22, 24])("on Node %s, a warm run loads what Node would after", (major) => {
  const packageOf = (folder, name, code = `export const name = "${name}";`) => ({
    [`${folder}/package.json`]: '{ "type": "module", "exports": { "edge": "./edge.js", "default": "./index.js" } }',
    [`${folder}/index.js`]: code,
    [`${folder}/edge.js`]: 'export const name = "edge";',
  });
  const APP = {
    ...packageOf("node_modules/tool", "", 'import { name } from "dep"; export const which = () => name;'),
    ...packageOf("node_modules/dep", "dep"),
    ...packageOf("vendor/one", "one"),
    ...packageOf("vendor/two", "two"),
    "lib/where.js": 'export const where = import.meta.url.split("/").at(-2);',
    "main.js":
      'import { which } from "tool"; import { where } from "./lib/where.js"; (() => console.log(which(), where))();',
  };
  const link = (at, name) => (
    rmSync(at("node_modules/dep"), { recursive: true }),
    symlinkSync(at(`vendor/${name}`), at("node_modules/dep"))
  );

  test.each([
    ["a moved link", "two lib", ({ at }) => link(at, "two"), ({ at }) => link(at, "one")],
    [
      "a new nested package",
      "nested lib",
      ({ write }) => write(packageOf("node_modules/tool/node_modules/dep", "nested")),
    ],
    [
      "new exports",
      "edge lib",
      ({ write }) => write({ "node_modules/dep/package.json": '{ "type": "module", "exports": "./edge.js" }' }),
    ],
    [
      "top-level await in a package",
      "late lib",
      ({ write }) => write({ "node_modules/dep/index.js": 'export const name = await "late";' }),
    ],
    [
      "a folder that became a link",
      "dep real",
      ({ at }) => (renameSync(at("lib"), at("real")), symlinkSync(at("real"), at("lib"))),
    ],
    [
      "an install that a failed run lacked",
      "late lib",
      ({ write }) => write(packageOf("node_modules/dep", "", 'export const name = await "late";')),
      ({ at }) => rmSync(at("node_modules/dep"), { recursive: true }),
    ],
  ])("%s", async (_, expected, change, prepare = () => {}) => {
    const project = createProject(APP);
    const tools = { write: project.write, at: (name) => join(project.source, name) };
    prepare(tools);
    await start(project, { major, options: BOTH });
    change(tools);
    for (let run = 0; run < 2; run++) expect(await printed(project, { major, options: BOTH })).toBe(lines(expected));
  });

  test.each([
    ["a flag", { flags: ["--preserve-symlinks"] }],
    ["a flag with underscores", { flags: ["--preserve_symlinks"] }],
    ["a variable", { env: { NODE_PRESERVE_SYMLINKS: "1" } }],
    ["a configuration file", { flags: ["--experimental-config-file=node.config.json"] }],
  ])("%s that preserves links", async (_, { flags = [], env }) => {
    const project = createProject({ ...APP, "node.config.json": '{ "nodeOptions": { "preserve-symlinks": true } }' });
    renameSync(join(project.source, "lib"), join(project.source, "real"));
    symlinkSync(join(project.source, "real"), join(project.source, "lib"));
    const entry = ["--import", pathToFileURL(require.resolve(REGISTER[1])).href];
    const run = (flags = [], env) => printed(project, { major, options: BOTH, flags: [...flags, ...entry], env });
    expect([await run(), await run(flags, env), await run()]).toEqual(["dep real\n", "dep lib\n", "dep real\n"]);
  });

  test("a flag that changes a file's format", async () => {
    const project = createProject({
      "package.json": "{}",
      "main.mjs": 'import("./typeless.js").then(() => console.log("loaded"), () => console.log("refused"));',
      "typeless.js": "export {};",
    });
    const run = (...flags) => printed(project, { major, main: "main.mjs", flags });
    const flag = "--no-experimental-detect-module";
    expect([await run(...REGISTER), await run(flag)]).toEqual([lines("loaded"), lines("refused")]);
    expect(await run(flag, ...REGISTER)).toBe(lines("refused"));
  });

  test.each(["before", "after"])("a hook that is registered %s the entry", async (order) => {
    const hook = `import { registerHooks } from "node:module"; if (process.env.HOOK) registerHooks({
      resolve: (specifier, context, next) => next(specifier === "dep" ? "../../vendor/one/index.js" : specifier, context),
      load: (url, context, next) => { const loaded = next(url, context); return url.endsWith("where.js") ? { ...loaded, source: 'export const where = "hooked";' } : loaded; },
    });`;
    const project = createProject({ ...APP, "hook.js": hook });
    const flags = order === "before" ? ["--import", "./hook.js", ...REGISTER] : [...REGISTER, "--import", "./hook.js"];
    const run = (HOOK) => printed(project, { major, options: BOTH, flags, env: { HOOK } });
    expect([await run(), await run("1"), await run()]).toEqual(["dep lib\n", "one hooked\n", "dep lib\n"]);
  });
});

describe("the cache is kept", () => {
  /** The option names an import that has to stay, so each file warns when it is compiled. */
  const telling = (rest = "") => `import { sep } from "node:path"; export const own = sep; ${rest}`;
  const options = { defer: ["node:path", "./**", "../**", "too*"] };
  const APP = {
    "node_modules/tool/package.json": '{ "type": "module" }',
    "node_modules/tool/index.js": 'import { sep } from "node:path"; export const tool = () => sep;',
    "left.js": telling('import "./leaf.js";'),
    "right.js": telling('import "tool";'),
    "leaf.js": telling(),
    "new.js": "",
    "main.js": telling(`import "./left.js"; import "./right.js"; ${SAYS_IF_BABEL}`),
  };
  const compiled = async (project, main) =>
    [...(await start(project, { options, main })).stderr.matchAll(/Warning: (\S+?)\.js/g)]
      .map(([, name]) => name)
      .sort();

  test("for all but an edited file, and those above a new import", async () => {
    const project = createProject(APP);
    expect(await compiled(project)).toEqual(["leaf", "left", "main", "right"]);
    project.write({ "leaf.js": telling("// edited") });
    expect(await compiled(project)).toEqual(["leaf"]);
    project.write({ "leaf.js": telling('import "./new.js";') });
    expect([await compiled(project), await compiled(project)]).toEqual([["leaf", "left", "main"], []]);
  });

  test("between the tests of one package", async () => {
    const project = createProject({
      ...APP,
      "a/test.js": 'import "../left.js";',
      "b/test.js": telling('import "../left.js";'),
    });
    expect([await compiled(project, "a/test.js"), await compiled(project, "b/test.js")]).toEqual([
      ["leaf", "left"],
      ["b/test"],
    ]);
  });

  test("through a reinstall", async () => {
    const project = createProject(APP);
    await printed(project, { options });
    const [installed, old] = ["node_modules", "old"].map((name) => join(project.source, name));
    renameSync(installed, old);
    cpSync(old, installed, { recursive: true });
    project.write({ "package.json": '{ "name": "app", "type": "module", "dependencies": {} }' });
    expect(await printed(project, { options })).toBe(lines(false));
  });

  test("within its bound, and nothing else in the folder is touched", async () => {
    const project = createProject(DEFERRING);
    const at = (name) => join(project.directory, "cache", name);
    writeTree(at(""), { "program-old/large": "", "program-recent/large": "", "mine/large": "" });
    for (const name of ["program-old", "program-recent", "mine"]) truncateSync(at(`${name}/large`), 200 * 2 ** 20);
    utimesSync(at("program-old"), 1, 1);
    await printed(project);
    expect(["program-old", "program-recent", "mine"].map((name) => existsSync(at(name)))).toEqual([false, true, true]);
  });
});

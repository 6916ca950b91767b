// Builds and runs programs, and prints a line for each. The lines are to be the same on every system.
// Usage: node cases.js <pattern for the names of cases>
import { createHash } from "node:crypto";
import { basename } from "node:path";
import { stripVTControlCharacters } from "node:util";
import {
  buildAndRun,
  createProject,
  esbuildPlugin,
  removeProjects,
  runNode,
} from "../../test/support/harness/index.js";
import { fixturesFor, projectOf } from "../../test/support/fixtures.js";

const OUTPUTS = ["esm", "commonjs", "exact", "vite", "vite-runner", "esbuild", "register"];

const logs = (name, code) => `console.log("${name} runs"); ${code}`;
const FILES = {
  "lib/plain.js": logs("plain", "export const plain = () => 1;"),
  "lib/a.js": `import { b } from "./b.js"; ${logs("a", "export const a = () => b; export function early() { return 2; }")}`,
  "lib/b.js": `import { early } from "./a.js"; ${logs("b", "export const b = early();")}`,
  "lib/back.js": `import { own } from "../main.js"; ${logs("back", "export const back = () => own();")}`,
  "lib/index.js": 'export { one } from "./one.js"; export * from "./two.js";',
  "lib/own.js": `export { one } from "./one.js"; export { two } from "./two.js"; ${logs("own", "export const three = () => 3;")}`,
  "lib/one.js": logs("one", "export const one = () => 1;"),
  "lib/two.js": logs("two", "export const two = () => 2;"),
  "node_modules/kit/package.json": '{ "name": "kit", "type": "module", "exports": "./index.js", "sideEffects": false }',
  "node_modules/kit/index.js": 'export { x } from "./x.js"; export { y } from "./y.js";',
  "node_modules/kit/x.js": logs("x", "export const x = () => 3;"),
  "node_modules/kit/y.js": logs("y", "export const y = () => 4;"),
  "main.js": `
    import { plain } from "./lib/plain.js";
    import { a } from "./lib/a.js";
    import { back } from "./lib/back.js";
    import { one } from "./lib/index.js";
    import { three } from "./lib/own.js";
    import { x } from "kit";
    export function own() { return 5; }
    console.log("main runs");
    setTimeout(() => console.log(plain(), a(), back(), one(), three(), x()));`,
};
const WITH_AWAIT = {
  ...FILES,
  "lib/plain.js": `import "./slow.js"; ${FILES["lib/plain.js"]}`,
  "lib/slow.js": logs("slow", "await 0;"),
};
const OPTIONS = { defer: { defer: true }, barrels: { barrels: true }, both: { defer: true, barrels: true } };

/** As an alias or another plugin may name the same folder. */
const respell = (path) =>
  path
    .replace(/^[a-z](?=:)/i, (drive) => (drive < "a" ? drive.toLowerCase() : drive.toUpperCase()))
    .replaceAll("\\", "/");

function withAlias({ source }) {
  const setup = (build) =>
    build.onResolve({ filter: /^@\// }, ({ path }) => ({ path: respell(source) + path.slice(1) }));
  return {
    // To Vite itself, another case of the drive letter makes another module.
    vite: { resolve: { alias: { "@": source } } },
    esbuild: { plugins: [{ name: "alias", setup }, esbuildPlugin(OPTIONS.defer)] },
  };
}

const ALIASED = {
  ...WITH_AWAIT,
  "lib/plain.js": `import "@/lib/slow.js"; ${FILES["lib/plain.js"]}`,
  "lib/one.js": `import "./slow.js"; ${FILES["lib/one.js"]}`,
  "lib/back.js": FILES["lib/back.js"].replace("../", "@/"),
};

function* cases(output) {
  const isBundled = /vite|esbuild/.test(output);
  for (const [name, fixture] of fixturesFor(output === "register" ? "esm" : output))
    if (output !== "register" || !fixture.options.babel) yield [name, () => projectOf(fixture), fixture.options];
  for (const [name, plugin] of Object.entries(OPTIONS)) {
    if (output === "exact" || (isBundled && plugin.barrels)) continue;
    yield [`option/${name}`, () => createProject(FILES), { babel: { plugin } }];
    if (output !== "commonjs") yield [`option/${name}-await`, () => createProject(WITH_AWAIT), { babel: { plugin } }];
  }
  if (output === "vite" || output === "esbuild")
    yield ["option/alias", () => createProject(ALIASED), { babel: { plugin: OPTIONS.defer }, configure: withAlias }];
}

async function runRegistered({ source }, { entry = "main.js", babel }) {
  const env = { ...process.env, PHASE_IMPORTS_OPTIONS: JSON.stringify(babel?.plugin ?? {}) };
  const flags = ["--import", "@phase-imports/babel-plugin-transform/register"];
  return { warnings: [], ...(await runNode([...flags, entry], { cwd: source, env })) };
}

async function outcomeOf(project, output, { entry, babel, configure }) {
  const options = { entry, babel, ...configure?.(project) };
  const run = output === "register" ? runRegistered(project, options) : buildAndRun(project, output, options);
  const { stdout, stderr, status, warnings, compiled } = await run;
  const lines = stripVTControlCharacters(stderr)
    .replace(/\(node:\d+\)/g, "")
    .split("\n");
  const said = [...warnings, ...lines]
    .filter(Boolean)
    .map((line) => line.replace(/\S*\/\.tmp\//g, ""))
    .sort();
  // Babel's output names no folder of the machine.
  const code = Object.values(compiled ?? {});
  return { status, stdout, said, code: createHash("sha1").update(code.sort().join()).digest("hex") };
}

for (const output of OUTPUTS)
  for (const [name, create, options] of cases(output)) {
    if (!new RegExp(process.argv[2] ?? "").test(`${output} ${name}`)) continue;
    process.env.PHASE_IMPORTS_EXPLAIN = name.startsWith("option/") ? "1" : "";
    const project = create();
    const outcome = await outcomeOf(project, output, options).catch((error) => ({ error: error.message }));
    console.log(output, name, JSON.stringify(outcome).replaceAll(basename(project.directory), "project"));
    removeProjects();
  }

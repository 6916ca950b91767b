// A serverless host deploys only the files that a tracer finds. Each program must run from such a copy.
import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { build, bundleCompiled, createProject, repositoryRoot, runNode, toolset } from "../support/harness/index.js";
import { ADD_WASM, compile, lines } from "../support/programs.js";

const nft = createRequire(join(toolset("tracer"), "any.js")).resolve("@vercel/nft");

/** Runs a copy of the traced files, outside the repository, where nothing else can be found. */
async function deploy({ main }) {
  const trace = `require(${JSON.stringify(nft)}).nodeFileTrace([process.argv[1]], { base: process.cwd() })
    .then(({ fileList, warnings }) => console.log(JSON.stringify([[...fileList], [...warnings].map(String)])));`;
  const traced = await runNode(["--input-type=commonjs", "-e", trace, main], { cwd: repositoryRoot });
  const [files, warnings] = JSON.parse(traced.stdout);
  const copy = mkdtempSync(join(tmpdir(), "deployed-"));
  try {
    for (const file of files) {
      mkdirSync(dirname(join(copy, file)), { recursive: true });
      cpSync(join(repositoryRoot, file), join(copy, file), { verbatimSymlinks: true, recursive: true });
    }
    return { files, warnings, ...(await runNode([join(copy, relative(repositoryRoot, main))], { cwd: copy })) };
  } finally {
    rmSync(copy, { recursive: true });
  }
}

const FILES = {
  "package.json": '{ "name": "app", "type": "module", "imports": { "#a": "./a.js", "#add": "./add.wasm" } }',
  "a.js": 'export { name } from "./below.js";',
  "below.js": 'export const name = "a";',
  "b.js": 'export const name = "b";',
  "unused.js": 'export const name = "unused";',
  "index.js": 'export { name } from "./a.js"; export { name as other } from "./b.js";',
  "own.js":
    'import defer * as a from "./a.js"; export { name as other } from "./b.js"; export const get = () => a.name;',
  "words/en.js": 'export const name = "en";',
  "data.json": '{ "name": "data" }',
  "add.wasm": ADD_WASM,
  "code/add.wasm": ADD_WASM,
  "task.js": 'import { name } from "./a.js"; console.log(name);',
  "node_modules/dual/package.json": JSON.stringify({
    name: "dual",
    exports: { ".": { import: "./esm.mjs", require: "./cjs.cjs" }, "./code": "./lib/add.wasm" },
  }),
  "node_modules/dual/esm.mjs": 'export const name = "dual";',
  "node_modules/dual/cjs.cjs": 'exports.name = "dual";',
  "node_modules/dual/lib/add.wasm": ADD_WASM,
};

const ADD = "(code) => console.log(new WebAssembly.Instance(code).exports.add(2, 3))";
const NAME = "({ name }) => console.log(name)";
const JSON_TYPE = '{ type: "json" }';
const ANY_TYPE = '{ with: { type: "any" } }';

/** Each has its code, what it prints, and the plugin's options. */
const DECLARATIONS = {
  "import defer": ['import defer * as a from "./a.js"; console.log(a.name);', "a"],
  "a package": ['import defer * as dual from "dual"; console.log(dual.name);', "dual"],
  "#imports": ['import defer * as a from "#a"; console.log(a.name);', "a"],
  JSON: [`import defer * as data from "./data.json" with ${JSON_TYPE}; console.log(data.default.name);`, "data"],
  "the defer option": ['import { name } from "./a.js"; (() => console.log(name))();', "a", { defer: true }],
  "the barrels option": ['import { name } from "./index.js"; console.log(name);', "a", { barrels: true }],
  "a barrel's own code": ['import { get } from "./own.js"; console.log(get());', "a", { barrels: true }],
  Wasm: [`import source code from "./add.wasm"; (${ADD})(code);`, 5],
  "a package's Wasm": [`import source code from "dual/code"; (${ADD})(code);`, 5],
  "Wasm in #imports": [`import source code from "#add"; (${ADD})(code);`, 5],
  "a JavaScript source": [`import source a from "./a.js"; import(a).then(${NAME});`, "a"],
  "a worker": [
    'import { Worker } from "node:worker_threads"; import source task from "./task.js"; new Worker(task);',
    "a",
  ],
};

const CALLS = {
  "a string": [`import.defer("dual").then(${NAME});`, "dual"],
  "a conditional": [`import.defer(process.argv[2] ? "./a.js" : "dual").then(${NAME});`, "dual"],
  "a fallback": [`import.defer(process.argv[2] ?? "./b.js").then(${NAME});`, "b"],
  "a constant": [`const file = "./b.js"; import.defer(file).then(${NAME});`, "b"],
  "a template": [`((word) => import.defer(\`./words/\${word}.js\`))("en").then(${NAME});`, "en"],
  "a Wasm file": [`import.source("./add.wasm").then(${ADD});`, 5],
  "a template for Wasm": [`((name) => import.source("./code/" + name + ".wasm"))("add").then(${ADD});`, 5],
  "a package's Wasm, by a call": [`import.source("dual/code").then(${ADD});`, 5],
  'type "any"': [`import("./data.json", ${ANY_TYPE}).then((data) => console.log(data.default.name));`, "data"],
  "a worker, by a call": [
    'Promise.all([import("node:worker_threads"), import.source("./task.js")]).then(([{ Worker }, task]) => new Worker(task));',
    "a",
  ],
};

async function expectToDeploy(output, entry, [code, printed, plugin]) {
  const project = createProject({ ...FILES, [entry]: code });
  const babel = { plugin, isCompiled: (name) => /^(?!node_modules).*\.c?js$/.test(name) };
  if (entry.endsWith(".cjs")) babel.plugin = output === "exact" ? { entries: ["unused.js"] } : {};
  const { stdout, stderr, files } = await deploy(await build(project, output, { entry, babel }));
  expect({ stdout, stderr }).toEqual({ stdout: lines(printed), stderr: "" });
  expect(files.filter((file) => file.endsWith("unused.js"))).toEqual([]);
}

describe.each(["esm", "commonjs", "exact"])("a traced copy of %s output", (output) => {
  test.each(Object.entries({ ...DECLARATIONS, ...CALLS }))("has %s", (_, program) =>
    expectToDeploy(output, "main.js", program),
  );
});

describe.each(["esm", "exact"])("a traced copy of a script in %s output", (output) => {
  test.each(Object.entries(CALLS))("has %s", (_, program) => expectToDeploy(output, "main.cjs", program));
});

test("the tracer has nothing to warn of, with Wasm and with thousands of imports", async () => {
  const imports = Array.from({ length: 5000 }, (_, index) => `import.defer("./many/${index}.js");`);
  const many = imports.map((_, index) => [`many/${index}.js`, ""]);
  const main = `${DECLARATIONS.Wasm[0]} export function later() { ${imports.join("\n")} }`;
  const project = createProject({ ...FILES, ...Object.fromEntries(many), "main.js": main });
  const { files, warnings } = await deploy(
    await build(project, "esm", { babel: { isCompiled: (name) => name === "main.js" } }),
  );
  expect(warnings).toEqual([]);
  expect(files.filter((file) => file.includes("many/"))).toHaveLength(5000);
});

test.each(Object.keys(bundleCompiled))("%s does not follow the hints", async (name) => {
  const main = `export const later = (word) => [import.defer("./gone.js"), import.defer(\`./words/\${word}.js\`), import.source("dual/code")];`;
  const project = createProject({ ...FILES, "main.js": `${main} console.log(later);` });
  const built = await build(project, "esm");
  expect(await bundleCompiled[name](built.main, join(project.directory, name))).toEqual([]);
});

test.each(["webpack", "eager"])("output for the host %s has no hints", (host) => {
  expect(compile('import.defer("./a.js");', { plugin: { host } }).code).not.toContain("tracers");
});

// The options go by what the host resolves, and by TypeScript's own scopes.
import { join } from "node:path";
import { createProject, esbuildPlugin, nativeRegExp, nodeBinary, runNode } from "../support/harness/index.js";
import { lines, printed } from "../support/programs.js";

const DEFER = { defer: true };
const loud = (name) => `console.log("${name}"); export const name = "${name}";`;
const MAIN = 'import { name } from "./lib.js"; console.log("main"); console.log((() => name)());';

async function registered(files, { flags = [], options = DEFER, main = "main.js", folder = "", env } = {}) {
  const { source, directory } = createProject(files);
  const variables = { PHASE_IMPORTS_CACHE: join(directory, "cache"), PHASE_IMPORTS_OPTIONS: JSON.stringify(options) };
  const args = [...flags, "--import", "@phase-imports/babel-plugin-transform/register", main];
  return runNode(args, {
    cwd: join(source, folder),
    node: nodeBinary(24),
    env: { ...process.env, ...variables, ...env },
  });
}

describe("esbuild bundles the file that it would without the option", () => {
  const files = { "main.js": MAIN, "lib.js": loud("lib"), "other.js": loud("other") };

  test("by a plugin", async () => {
    const swap = {
      name: "swap",
      setup: (build) =>
        build.onResolve({ filter: nativeRegExp(/lib\.js$/) }, ({ resolveDir }) => ({
          path: join(resolveDir, "other.js"),
        })),
    };
    expect(await printed(files, "esbuild", { esbuild: { plugins: [esbuildPlugin(DEFER), swap] } })).toBe(
      lines("main", "other", "other"),
    );
  });

  const idle = { name: "idle", setup: (build) => build.onResolve({ filter: nativeRegExp(/^never$/) }, () => null) };

  test("or none, where the `browser` field disables it", async () => {
    const disabled = {
      "package.json": '{ "type": "module", "browser": { "./lib.js": false } }',
      "main.js": 'import * as lib from "./lib.js"; console.log((() => lib.name)());',
    };
    const esbuild = { platform: "browser", plugins: [esbuildPlugin(DEFER), idle] };
    expect(await printed({ ...files, ...disabled }, "esbuild", { esbuild })).toBe(lines(undefined));
  });

  test("or the external that an alias names", async () => {
    const main = 'import { EOL } from "system"; console.log((() => typeof EOL)());';
    const options = { babel: { plugin: DEFER }, esbuild: { alias: { system: "node:os" } } };
    expect(await printed({ "main.js": main }, "esbuild", options)).toBe(lines("string"));
  });

  test("with the names that mangleProps matches", async () => {
    const options = { babel: { plugin: DEFER }, esbuild: { mangleProps: nativeRegExp(/^name$/) } };
    expect(await printed(files, "esbuild", options)).toBe(lines("lib", "main", "lib"));
  });

  test("by the `browser` field", async () => {
    const manifest = { "package.json": '{ "type": "module", "browser": { "./lib.js": "./other.js" } }' };
    const options = { babel: { plugin: DEFER }, esbuild: { platform: "browser" } };
    expect(await printed({ ...files, ...manifest }, "esbuild", options)).toBe(lines("main", "other", "other"));
  });
});

test("esbuild's answers to many imports at once are those that it gives to each", async () => {
  const names = ["plain", "swapped", "disabled", "aliased", "queried", "slow"];
  const files = {
    ...Object.fromEntries([...names, "other"].map((name) => [`${name}.js`, loud(name)])),
    "package.json": JSON.stringify({
      type: "module",
      browser: { "./swapped.js": "./other.js", "./disabled.js": false, "./slow.js": "./waits.js" },
    }),
    "waits.js": `await 0; ${loud("waits")}`,
    "above.js": 'export * from "./slow.js";',
    "main.js": `import defer * as plain from "./plain"; import defer * as swapped from "./swapped.js";
      import defer * as disabled from "./disabled.js"; import defer * as aliased from "alias";
      import defer * as queried from "./queried.js?query"; import defer * as above from "./above.js";
      console.log("main"); console.log([plain, swapped, disabled, aliased, queried, above].map(({ name }) => name).join());`,
  };
  const esbuild = { platform: "browser", alias: { alias: "./aliased.js" } };
  expect(await printed(files, "esbuild", { esbuild })).toBe(
    lines("waits", "main", "plain", "other", "aliased", "queried", "plain,other,,aliased,queried,waits"),
  );
});

test("in Vite, an eager import.meta.glob may close a cycle", async () => {
  const files = {
    "main.js":
      'import { Child } from "./child.js"; import { make } from "./base.js"; console.log((() => make() instanceof Child)());',
    "child.js": 'import { Base } from "./all.js"; export class Child extends Base {}',
    "all.js": 'export const { Base } = import.meta.glob("./base.js", { eager: true })["./base.js"];',
    "base.js": 'import { Child } from "./child.js"; export class Base {} export const make = () => new Child();',
  };
  expect(await printed(files, "vite", { babel: { plugin: DEFER } })).toBe(lines(true));
});

test("the register entry sees top-level await behind one of Node's --conditions", async () => {
  const files = {
    "package.json": '{ "type": "module", "imports": { "#lib": { "slow": "./slow.js", "default": "./lib.js" } } }',
    "main.js": MAIN.replace("./lib.js", "#lib"),
    "lib.js": loud("lib"),
    "slow.js": `await 0; ${loud("slow")}`,
  };
  expect((await registered(files)).stdout).toBe(lines("main", "lib", "lib"));
  expect((await registered(files, { flags: ["--conditions=slow"] })).stdout).toBe(lines("slow", "main", "slow"));
});

describe("a name that TypeScript declares hides the import", () => {
  const files = {
    "lib.js": loud("lib"),
    "main.ts": `
      import { name } from "./lib.js";
      class Named { seen: string; constructor(public name: string) { this.seen = name; } }
      function local() { enum name { First = 7 } return name.First; }
      function member() { enum Size { name = 2, Double = name * 2 } return Size.Double; }
      console.log(new Named("own").seen, local(), member());
      console.log((() => name)());`,
  };
  const expected = lines("own 7 4", "lib", "lib");

  test("in esbuild", async () => {
    expect(await printed(files, "esbuild", { entry: "main.ts", babel: { plugin: DEFER } })).toBe(expected);
  });

  test("in the register entry, whose program then ends", async () => {
    const options = {
      flags: ["--experimental-transform-types"],
      main: "main.ts",
      options: { ...DEFER, barrels: true },
    };
    expect(await registered(files, options)).toMatchObject({ stdout: expected, status: 0 });
  });
});

test("a barrel's own code may be more than types", async () => {
  const files = {
    "main.js": 'import { Kind, name } from "./index.ts"; console.log(Kind.First, name);',
    "index.ts":
      'export { name } from "./lib.js"; export * as rest from "./rest.js"; export class Kind { static First = new Kind(7).id; constructor(public id: number) {} }',
    "rest.js": loud("rest"),
    "lib.js": loud("lib"),
  };
  const options = { flags: ["--experimental-transform-types"], options: { barrels: true } };
  expect((await registered(files, options)).stdout).toBe(lines("lib", "7 lib"));
});

test("a barrel of 10,000 names is a barrel", async () => {
  const names = Array.from({ length: 10_000 }, (_, index) => `export { name as icon${index} } from "./rest.js";\n`);
  const files = {
    "main.js": 'import { name } from "./icons.js"; console.log(name);',
    "icons.js": `${names.join("")}export { name } from "./lib.js";`,
    "rest.js": loud("rest"),
    "lib.js": loud("lib"),
  };
  expect((await registered(files, { options: { barrels: true } })).stdout).toBe(lines("lib", "lib"));
});

test("an exclusion by a barrel's path holds in any working directory", async () => {
  const files = {
    "ui/main.js": 'import { name } from "./index.js"; console.log(name);',
    "ui/index.js": 'export { name } from "./lib.js"; export * as rest from "./rest.js";',
    "ui/rest.js": loud("rest"),
    "ui/lib.js": loud("lib"),
  };
  const printedIn = async (folder, barrels) =>
    (await registered(files, { options: { barrels }, folder, main: folder ? "main.js" : "ui/main.js" })).stdout;
  expect(await printedIn("ui", true)).toBe(lines("lib", "lib"));
  for (const folder of ["", "ui"]) expect(await printedIn(folder, ["!ui/index.js"])).toBe(lines("lib", "rest", "lib"));
});

test("PHASE_IMPORTS_EXPLAIN has a line for each import of a file that is passed over", async () => {
  const files = { "main.js": 'import "./lib.js";\nexport * from "./lib.js";', "lib.js": loud("lib") };
  const { stderr } = await registered(files, { options: {}, env: { PHASE_IMPORTS_EXPLAIN: "1" } });
  expect(stderr).toMatch(/^main\.js:1: "\.\/lib\.js" stays ordinary: .*\nmain\.js:2: "\.\/lib\.js" stays /);
});

// Rules 1 and 3 for the Vite and esbuild plugins: each test compares with no plugin, or with no bystander.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  build,
  createProject,
  createViteServer,
  esbuildPlugin,
  nativeRegExp,
  NO_PORT,
  repositoryRoot,
  runNode,
  vitePlugin,
} from "../support/harness/index.js";
import { lines, printed, runFile } from "../support/programs.js";

const MAIN = 'import defer * as lib from "./lib.js"; console.log("main"); console.log(lib.x);';
const bundleOf = async (...args) => readFileSync(join((await build(...args)).directory, "main.js"), "utf8");

const NO_SYNTAX = {
  "main.js": `
    import { x } from "./lib.js";
    import { y } from "modern";
    // What we import
    ////////////////////////////////////////////////////////////////////////////////////////////////////
    console.log(x, y, "import.defer is mentioned", \`import source a from "b"\`, () => import("./late.js"));
  `,
  "lib.js": "export const x = 1;",
  "late.js": "export class Late {}",
  "old.test.js": 'import defer * as lib from "./lib.js"; import defer * as modern from "modern"; lib.x + modern.y;',
  "node_modules/modern/package.json": '{ "name": "modern", "type": "module" }',
  "node_modules/modern/index.js": 'export const y = "import.source()", load = (name) => import(name);',
};

/** Builds in a process of its own, and gives the Babel packages that it loaded. */
async function babelLoadedBy(project, output, nodeFlags = []) {
  const script = `
    import { createRequire } from "node:module";
    import * as plugins from ${JSON.stringify(pathToFileURL(join(repositoryRoot, "test/support/harness/plugins.js")))};
    const { source, directory } = ${JSON.stringify(project)};
    await plugins.${output === "vite" ? "buildWithVite" : "buildWithEsbuild"}({ source }, directory + "/out");
    const names = Object.keys(createRequire(import.meta.url).cache).flatMap((path) => /@babel.[\\w-]+/.exec(path) ?? []);
    console.log(JSON.stringify([...new Set(names)]));
  `;
  const { stdout, stderr, status } = await runNode([...nodeFlags, "--input-type=module"], { input: script });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

describe.each(["vite", "esbuild"])("%s", (output) => {
  test("with no phase syntax in the build, the bundle is the same as without the plugin", async () => {
    const project = createProject(NO_SYNTAX);
    const bare = await bundleOf(project, output, { bare: true });
    expect(await bundleOf(project, output)).toBe(bare);
  });

  test("loads no Babel for such a build, and at most its parser for a deferred import", async () => {
    expect(await babelLoadedBy(createProject(NO_SYNTAX), output)).toEqual([]);
    const deferring = createProject({ "main.js": MAIN, "lib.js": "export const x = 1;" });
    expect(await babelLoadedBy(deferring, output)).toEqual(output === "vite" ? [] : ["@babel/parser"]);
  });

  test("builds a file of 10 MB within a heap of 1 GB", async () => {
    const functions = Array.from(
      { length: 150_000 },
      (_, n) => `export function f${n}(name) { return name ? import(name) : "import defer ${n}"; }`,
    );
    const project = createProject({
      "main.js": 'import { f1 } from "./big.js"; f1();',
      "big.js": functions.join("\n"),
    });
    expect(await babelLoadedBy(project, output, ["--max-old-space-size=1024"])).toEqual([]);
  });

  test("a file outside the build does not change it", async () => {
    const project = createProject({
      "main.js": `import "./above.js"; ${MAIN}`,
      "lib.js": "export const x = 1;",
      "above.js": 'import value from "./async.js"; console.log(value);',
      "async.js": "export default await 1;",
    });
    const before = await bundleOf(project, output);
    project.write({ "a.test.js": 'import defer * as above from "./above.js"; above.x;' });
    expect(await bundleOf(project, output)).toBe(before);
  });

  test("the option defers beside decorators, and beside a type that has the import's name in it", async () => {
    const files = {
      "tsconfig.json": '{ "compilerOptions": { "experimentalDecorators": true } }',
      "main.ts": `
        import { x } from "./lib.js";
        type Reader = (x: number) => number;
        const keep = (_: unknown, __: string) => {};
        class Page { @keep read(): number { return x; } }
        console.log("main");
        console.log(new Page().read());
      `,
      "lib.js": 'console.log("lib"); export const x = 1;',
    };
    expect(await printed(files, output, { entry: "main.ts", babel: { plugin: { defer: true } } })).toBe(
      lines("main", "lib", 1),
    );
  });
});

test("esbuild's other plugins get every file that has no phase syntax", async () => {
  const project = createProject({ "main.js": MAIN, "lib.js": "export const x = 1, load = (name) => import(name);" });
  const other = {
    name: "other",
    setup: ({ onLoad }) => onLoad({ filter: nativeRegExp(/lib\.js$/) }, () => ({ contents: "export const x = 2;" })),
  };
  const built = await build(project, "esbuild", { esbuild: { plugins: [esbuildPlugin(), other] } });
  expect((await runFile(built, "main.js")).stdout).toBe(lines("main", 2));
});

test("a late Vite plugin that is listed after this one sees the imports as they were written", async () => {
  const main = 'import { x } from "./lib.js"; (() => console.log(x))();';
  let seen;
  const late = {
    name: "late",
    enforce: "post",
    transform: (code, id) => void (id.endsWith("main.js") && (seen = code)),
  };
  const options = { babel: { plugin: { defer: true } }, vite: { plugins: [late] } };
  expect(await printed({ "main.js": main, "lib.js": "export const x = 1;" }, "vite", options)).toBe(lines(1));
  expect(seen).toBe(main);
});

test("one Vite plugin object builds two apps", async () => {
  const vite = { plugins: [vitePlugin()] };
  const main = 'import source lib from "./lib.js"; console.log((await import(lib)).x);';
  for (const x of [1, 2])
    expect(await printed({ "main.js": main, "lib.js": `export const x = ${x};` }, "vite", { bare: true, vite })).toBe(
      lines(x),
    );
});

describe("Vite's development server", () => {
  async function withServer(project, options, use) {
    const { server } = await createViteServer(project.source, { vite: NO_PORT, watch: null, ...options });
    try {
      return await use(server.environments);
    } finally {
      await server.close();
    }
  }

  test("serves the same as without the plugin, where the page has no phase syntax", async () => {
    const project = createProject(NO_SYNTAX);
    async function served({ client }) {
      const texts = [];
      for (const url of ["/main.js", "/lib.js", "/late.js", "/node_modules/modern/index.js"])
        texts.push((await client.transformRequest(url)).code.replace(/\?v=\w+/g, ""));
      return texts;
    }
    expect(await withServer(project, {}, served)).toEqual(await withServer(project, { bare: true }, served));
  });

  const loud = (name, rest = "") => `import { log } from "./log.js"; log.push("${name}"); ${rest}`;
  const ON_SERVER = {
    "log.js": "export const log = [];",
    "state.js": loud("state"),
    "lib.js": loud("lib", 'import "./state.js"; export const x = 1;'),
    "page.js": 'import defer * as lib from "./lib.js"; export const render = () => lib.x;',
  };

  test("does not run a module again on the server, when a later page defers it", () =>
    withServer(createProject(ON_SERVER), {}, async ({ ssr: { runner } }) => {
      const { log } = await runner.import("/log.js");
      await runner.import("/state.js");
      expect((await runner.import("/page.js")).render()).toBe(1);
      expect(log).toEqual(["state", "lib"]);
    }));

  test("runs a deferred module when the server itself imports it", () =>
    withServer(createProject(ON_SERVER), {}, async ({ ssr: { runner } }) => {
      await runner.import("/page.js");
      const { log } = await runner.import("/log.js");
      expect(log).toEqual([]);
      await runner.import("/lib.js");
      expect(log).toEqual(["state", "lib"]);
    }));
});

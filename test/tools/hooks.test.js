// Under other people's loaders, a program gives the same results with and without `defer`, order apart.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build, compileFile, createProject, runNode, toolset } from "../support/harness/index.js";
import { NODES } from "../support/programs.js";

const tools = toolset("hooks");

const counted = (name) => `globalThis.runs ??= {}; globalThis.runs.${name} = (globalThis.runs.${name} ?? 0) + 1;`;

const PROGRAM = {
  "shared.js": `${counted("shared")} export const token = {};`,
  "local.js": `export { token } from "./shared.js"; ${counted("local")} let n = 0; export const count = () => n; export const add = () => ++n; export default "local";`,
  "data.json": '{ "size": 3 }',
  "node_modules/modern/package.json": '{ "name": "modern", "type": "module", "exports": "./index.js" }',
  "node_modules/modern/index.js": `${counted("modern")} export function query() { return "untraced"; }`,
  "node_modules/old/package.json": '{ "name": "old" }',
  "node_modules/old/index.js": `${counted("old")} exports.query = () => "untraced"; exports.hasParent = !!module.parent;`,
  "main.js": `
    import { token } from "./shared.js";
    import defer * as local from "./local.js";
    import defer * as data from "./data.json" with { type: "json" };
    import defer * as modern from "modern";
    import defer * as old from "old";
    import defer * as zlib from "node:zlib";
    local.add();
    console.log(local.token === token, local.count(), local.default, data.default.size, Object.keys(local).sort().join());
    console.log(modern.query(), old.query(), old.hasParent, zlib.gzipSync.name);
    Promise.all([import("./local.js"), import("modern"), import("old")]).then(([again, ...packages]) => {
      console.log(again.count(), packages.map(({ query }) => query()).join(), JSON.stringify(Object.entries(globalThis.runs).sort()));
    });
  `,
  "instrument.mjs": `
    import { register } from "node:module";
    import { Hook } from "import-in-the-middle";
    register("import-in-the-middle/hook.mjs", import.meta.url);
    new Hook(["modern", "old"], (exported) => void (exported.query = () => "traced"));
    new Hook(["zlib"], (exported) => void (exported.gzipSync = function traced() {}));
  `,
  "register.cjs":
    'require("@babel/register")({ cache: false, configFile: false, plugins: ["@babel/plugin-transform-modules-commonjs"] });',
};

const LOADERS = {
  tsx: { flags: ["--import", "tsx"] },
  "@babel/register": { flags: ["--require", "./register.cjs"] },
  "import-in-the-middle": {
    flags: ["--import", "./instrument.mjs"],
    since: 22,
    outputs: ["esm", "exact"],
    shows: /^traced traced false traced$/m,
  },
  c8: { flags: [join(tools, "c8/bin/c8.js"), "--reporter=json-summary", "--exclude=none"], again: true },
  "the compile cache": { env: { NODE_COMPILE_CACHE: "cache" }, since: 22, runs: 2 },
};

describe.each(NODES)("on Node %s", (version, node) => {
  const major = parseInt(version.replace("v", ""));
  const applicable = Object.entries(LOADERS).filter(([, { since = 0 }]) => major >= since);

  describe.each(applicable)(
    "under %s",
    (name, { flags = [], env, again, runs = 1, outputs = ["esm", "commonjs", "exact"], shows }) => {
      async function outcome(main, output) {
        const project = createProject({ ...PROGRAM, "main.js": main }, { tools });
        const isCompiled = (file) => /^\w+\.js$/.test(file);
        const built = await build(project, output, { babel: { isCompiled } });
        const options = { node, cwd: built.directory, env: { ...process.env, ...env } };
        let result;
        for (let run = 0; run < runs; run++)
          result = await runNode([...flags, ...(again ? [node] : []), "main.js"], options);
        const summary =
          name === "c8" ? JSON.parse(readFileSync(join(built.directory, "coverage/coverage-summary.json"))) : {};
        const covered = Object.keys(summary).filter((file) => file.startsWith(built.directory));
        return {
          stdout: result.stdout,
          status: result.status,
          covered: covered.map((file) => file.slice(built.directory.length)),
        };
      }

      test.each(outputs)("as %s", async (output) => {
        const eager = await outcome(
          PROGRAM["main.js"].replaceAll("import defer", "import"),
          output === "exact" ? "esm" : output,
        );
        expect(eager).toMatchObject({ stdout: expect.stringMatching(shows ?? /\["local",1\]/), status: 0 });
        if (name === "c8") expect(eager.covered).toContain("/local.js");
        expect(await outcome(PROGRAM["main.js"], output)).toEqual(eager);
      });
    },
  );

  if (major >= 22)
    test("tsx compiles a deferred TypeScript file that is named by its .js", async () => {
      const files = {
        "main.ts": 'import defer * as lib from "./lib.js"; console.log(lib.Size.Large);',
        "lib.ts": "export enum Size { Large = 2 }",
      };
      const project = createProject(files, { tools });
      project.write({ "main.ts": compileFile(project, "main.ts").code });
      expect((await runNode(["--import", "tsx", "main.ts"], { node, cwd: project.source })).stdout).toBe("2\n");
    });

  test("v8-compile-cache leaves CommonJS and built-ins deferrable", async () => {
    const main =
      'import defer * as old from "old"; import defer * as os from "node:os"; console.log(globalThis.runs, old.query(), typeof os.EOL);';
    const built = await build(createProject({ ...PROGRAM, "main.js": main }, { tools }), "esm");
    const options = { node, cwd: built.directory, env: { ...process.env, V8_COMPILE_CACHE_CACHE_DIR: "cache" } };
    expect((await runNode(["--require", "v8-compile-cache", "main.js"], options)).stdout).toBe(
      "undefined untraced string\n",
    );
  });
});

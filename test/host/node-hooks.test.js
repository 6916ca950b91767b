// A deferred import is Node's own import, later: its hooks, its errors, its one instance.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, createProject } from "../support/harness/index.js";
import { ADD_WASM, lines, NODES, printed, run, runFile } from "../support/programs.js";

const HOOKS = `
  export function resolve(specifier, context, next) {
    if (specifier === "virtual:config") return { url: specifier, shortCircuit: true };
    if (specifier === "./ghost.js") return { url: new URL(specifier, context.parentURL).href, shortCircuit: true };
    if (specifier === "./real.js" && context.parentURL.endsWith("/special.js")) return next("./stand-in.js", context);
    return next(specifier, context);
  }
  export function load(url, context, next) {
    const serve = (source) => ({ format: "module", source, shortCircuit: true });
    if (url === "virtual:config" || url.endsWith("/ghost.js")) return serve("export const x = 'served';");
    if (url.endsWith("/pkg/index.js")) return serve("export const x = 'hooked';");
    if (url.endsWith("/late.js")) return serve("export const x = await 1;");
    return next(url, context);
  }
`;
const PACKAGE = {
  "node_modules/pkg/package.json": '{ "type": "module", "exports": "./index.js" }',
  "node_modules/pkg/index.js": 'export const x = "plain";',
};
const REGISTER = {
  register: 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
  registerHooks:
    'import { registerHooks } from "node:module"; import * as hooks from "./hooks.mjs"; registerHooks({ ...hooks });',
};
const uncompiled = (...names) => ({
  isCompiled: (name) => name.endsWith(".js") && !name.includes("node_modules") && !names.includes(name),
});

describe.each(NODES)("on Node %s", (version, node) => {
  const major = parseInt(version.replace("v", ""));

  describe.each(["esm", "exact"])("as %s", (output) => {
    const runWith = (files, nodeFlags = [], babel = uncompiled()) => run(files, output, { node, nodeFlags, babel });

    describe.each(major < 22 ? ["register"] : ["register", "registerHooks"])("under %s", (api) => {
      const hooked = (files, babel) =>
        runWith(
          { ...PACKAGE, "hooks.mjs": HOOKS, "register.mjs": REGISTER[api], ...files },
          ["--import", "./register.mjs"],
          babel,
        );

      if (major >= 22) {
        test("each instance of an importer gets the target that a hook gives it", async () => {
          const files = {
            "hooks.mjs": `export function resolve(specifier, context, next) {
              return next(specifier === "./count.js" ? specifier + new URL(context.parentURL).search : specifier, context);
            }`,
            "count.js": "let count = 0; export const next = () => ++count;",
            "user.js": 'import defer * as count from "./count.js"; export const next = () => count.next();',
            "main.js": 'for (const query of ["?a", "?b"]) console.log((await import(`./user.js${query}`)).next());',
          };
          expect((await hooked(files)).stdout).toBe(lines(1, 1));
        });
      }

      test("ordinary imports get the hooks, in their turn", async () => {
        const files = {
          "main.js": `
            import "./first.js"; import { x } from "pkg"; import "loud"; import "./last.js";
            const name = "./ghost.js";
            console.log(x, (await import("virtual:config")).x, (await import([name][0])).x);
          `,
          "first.js": 'console.log("first");',
          "node_modules/loud/index.js": 'console.log("loud");',
          "last.js": 'console.log("last");',
        };
        expect((await hooked(files)).stdout).toBe(lines("first", "loud", "last", "hooked served served"));
      });

      if (major < 22) {
        test("a deferred import says once that it does not", async () => {
          const main = 'import defer * as a from "pkg"; import defer * as b from "other"; console.log(a.x, b.x);';
          const { stdout, stderr } = await hooked({ "main.js": main, "node_modules/other/index.js": "exports.x = 1;" });
          expect(stdout).toBe(lines("plain 1"));
          expect(stderr.match(/do not apply to the deferred import.*Upgrade to Node 22/g)).toHaveLength(1);
        });
        return;
      }

      test("so do deferred ones, and a later ordinary import has the same instance", async () => {
        const main = `
          import defer * as pkg from "pkg"; import defer * as config from "virtual:config";
          console.log(pkg.x, (await import("pkg")).x, config.x, (await import.defer(["./ghost.js"][0])).x);
        `;
        expect((await hooked({ "main.js": main })).stdout).toBe(lines("hooked hooked served served"));
      });

      test("a hook can answer each importer differently", async () => {
        const user = 'export const read = async () => (await import.defer(["./real.js"][0])).x;';
        const files = {
          "main.js":
            'import * as a from "./usual.js"; import * as b from "./special.js"; console.log(await a.read(), await b.read(), await a.read());',
          "usual.js": user,
          "special.js": user,
          "real.js": 'export const x = "real";',
          "stand-in.js": 'export const x = "stand-in";',
        };
        expect((await hooked(files)).stdout).toBe(lines("real stand-in real"));
      });

      if (output === "esm")
        test("top-level await from a hook is not put down to a stale build", async () => {
          const { stderr } = await hooked({
            "main.js": 'import defer * as late from "./late.js"; late.x;',
            "late.js": "",
          });
          expect(stderr).toMatch(/uses top-level await, which the compiler did not see\. Load it with import\(\)/);
        });
    });

    test("CommonJS runs once, with no parent, though it leaves the cache", async () => {
      const files = {
        "main.js": 'import defer * as a from "flags"; console.log(a.x, (await import("flags")).x);',
        "node_modules/flags/index.js":
          'delete require.cache[__filename]; console.log("runs", !module.parent); exports.x = 1;',
      };
      expect((await runWith(files)).stdout).toBe(lines("runs true", "1 1"));
    });

    test("CommonJS that has failed before fails again, where that can be caught", async () => {
      const files = {
        "main.js":
          'const first = await import("bad").catch((error) => error); try { (await import.defer("bad")).x; } catch (error) { console.log(error === first); }',
        "node_modules/bad/index.js": 'console.log("runs"); throw new Error();',
      };
      expect(await runWith(files)).toMatchObject({ stdout: lines("runs", true), status: 0 });
    });

    test.each([
      ["ERR_REQUIRE_ASYNC_MODULE", "./async.mjs"],
      ["ERR_REQUIRE_CYCLE_MODULE", "./index.mjs"],
    ])("%s from the module's own require() comes through unchanged", async (code, required) => {
      const files = {
        "main.js": 'import defer * as pkg from "pkg"; try { pkg.x; } catch (error) { console.log(error.code); }',
        "node_modules/pkg/package.json": '{ "exports": "./index.mjs" }',
        "node_modules/pkg/index.mjs": `import { createRequire } from "node:module"; createRequire(import.meta.url)("${required}");`,
        "node_modules/pkg/async.mjs": "await 0;",
      };
      expect((await runWith(files)).stdout).toBe(lines(code));
    });

    test("the working directory may be gone", async () => {
      const main = `
        import fs from "node:fs"; import defer * as pkg from "pkg";
        const scratch = fs.mkdtempSync(process.cwd() + "/scratch"); process.chdir(scratch); fs.rmdirSync(scratch);
        console.log(pkg.x, (await import.defer("./a.js")).x);
      `;
      expect((await runWith({ ...PACKAGE, "main.js": main, "a.js": "export const x = 1;" })).stdout).toBe(
        lines("plain 1"),
      );
    });

    describe.each([
      ["require of ES modules is off", ["--no-experimental-require-module"], /--experimental-require-module/],
      ["_compile has been replaced", ["--require", "./replace.cjs"], /replaced Module\.prototype\._compile/],
    ])("where %s", (_, flags, cause) => {
      const files = {
        ...PACKAGE,
        "replace.cjs": `
          const Module = require("module");
          Module.prototype._compile = function (text, filename) {
            require("vm").runInThisContext(Module.wrap(text))(this.exports, Module.createRequire(filename), this);
          };
        `,
        // Only the outermost "type" counts.
        "node_modules/old/package.json": '{ "publishConfig": { "type": "module" } }',
        "node_modules/old/index.js": 'console.log("old"); exports.x = 1;',
      };

      test("built-ins and CommonJS are deferred", async () => {
        const main = `
          import defer * as old from "old"; import defer * as os from "node:os";
          console.log("main"); console.log(old.x, old.default === (await import("old")).default, os.EOL === os.default.EOL);
        `;
        expect((await runWith({ ...files, "main.js": main }, flags)).stdout).toBe(lines("main", "old", "1 true true"));
      });

      test("ordinary imports work, in their turn", async () => {
        const main =
          'import "./first.js"; import { x } from "old"; import "./last.js"; import * as pkg from "pkg"; console.log(x, pkg.x);';
        const own = { "main.js": main, "first.js": 'console.log("first");', "last.js": 'console.log("last");' };
        const { stdout, stderr } = await runWith({ ...files, ...own }, flags);
        expect(stdout).toBe(lines("first", "old", "last", "1 plain"));
        expect(stderr).not.toContain("PhaseImports");
      });

      test("an ES module cannot be deferred, and the message says why", async () => {
        const { stdout, stderr } = await runWith(
          { ...files, "main.js": 'import defer * as pkg from "pkg"; console.log(pkg.x);' },
          flags,
        );
        expect(stderr).toMatch(cause);
        expect(stdout).toBe(output === "exact" ? lines("plain") : "");
        const call = await runWith({ ...files, "main.js": 'console.log((await import.defer("pkg")).x);' }, flags);
        expect(call).toMatchObject({ stdout: lines("plain"), stderr: expect.stringMatching(cause) });
      });
    });

    test("compiled code works in a hooks file", async () => {
      const files = {
        "hooks.js": `
          import { x as eager } from "eager";
          import defer * as never from "./never.js"; import defer * as old from "old"; import defer * as leaf from "./leaf.js";
          export const resolve = (specifier, context, next) =>
            specifier === "sum" ? { url: "data:text/javascript,export default " + (eager + old.x + leaf.x), shortCircuit: true } : specifier ? next(specifier, context) : never;
        `,
        "never.js": "throw new Error();",
        "leaf.js": "export const x = 4;",
        "node_modules/eager/index.js": "exports.x = 1;",
        "node_modules/old/index.js": "exports.x = 2;",
        "main.js":
          'import { register } from "node:module"; register("./hooks.js", import.meta.url); console.log((await import("sum")).default);',
      };
      expect((await runWith(files, [], { ...uncompiled(), plugin: { entries: ["main.js", "hooks.js"] } })).stdout).toBe(
        lines(7),
      );
    });

    if (major < 22) return;

    test("an ordinary import of Wasm works under a deferred import", async () => {
      const files = {
        "main.js": 'import defer * as maths from "maths"; console.log(maths.add(1, 2));',
        "node_modules/maths/package.json": '{ "type": "module", "exports": "./index.js" }',
        "node_modules/maths/index.js": 'export { add } from "./add.wasm";',
        "node_modules/maths/add.wasm": ADD_WASM,
      };
      const { stdout, stderr, warnings } = await runWith(files);
      expect(stdout).toBe(lines(3));
      expect(/ordinary import of Wasm/.test(warnings + stderr)).toBe(output === "esm" || major < 24);
    });

    test("a second run adds nothing to the compile cache", async () => {
      const built = await build(
        createProject({ ...PACKAGE, "main.js": 'import defer * as pkg from "pkg"; pkg.x;' }),
        output,
      );
      const cache = join(built.directory, "cache");
      const cached = async () => {
        const env = { ...process.env, NODE_COMPILE_CACHE: cache };
        expect(await runFile(built, "main.js", { node, env })).toMatchObject({ status: 0 });
        return readdirSync(cache, { recursive: true }).sort();
      };
      const first = await cached();
      expect(first.length).toBeGreaterThan(2);
      expect(await cached()).toEqual(first);
    });
  });

  describe("exact mode", () => {
    test("import() of uncompiled code fails as it does uncompiled", async () => {
      const main = `
        const show = (loading) => loading.then((ns) => ns.default, ({ name, code, url }) => [name, code, url?.split("/").pop()].join());
        const load = (...args) => show(import(args[0], args[1]));
        for (const name of ["./data.json", "./missing.js", "missing", "./node_modules", "node:missing", "other:x", "pkg/hidden"]) console.log(await load(name));
        console.log(await show(import("./data.json")), await load("./data.json", { assert: { type: "json" } }), await load("pkg", { with: { other: "" } }));
      `;
      const files = { ...PACKAGE, "main.js": main, "data.json": "1" };
      expect(await printed(files, "exact", { node })).toBe(
        await printed(files, "esm", { node, babel: { place: "nowhere" } }),
      );
    });

    test("imports work while a package's own import() is loading what they share", async () => {
      const rounds = Array.from({ length: 25 }, (_, round) => round);
      const files = {
        "node_modules/finder/package.json": '{ "type": "module", "exports": "./index.js" }',
        "node_modules/finder/index.js": "export const load = (name) => import(name);",
        "main.js": `
          import { load } from "finder";
          for (const round of ${JSON.stringify(rounds)}) {
            const theirs = load("p" + round + "/config.mjs");
            for (let turn = 0; turn < round * 2; turn++) await new Promise(setImmediate);
            await Promise.all([theirs, import("./uses" + round + ".js"), import("p" + round + "/other.mjs")]);
          }
          console.log("done");
        `,
      };
      for (const round of rounds) {
        files[`uses${round}.js`] = `import { x } from "p${round}/plugin.mjs";`;
        for (const name of ["config", "plugin", "other"])
          files[`node_modules/p${round}/${name}.mjs`] = 'export * from "./s0.mjs";';
        for (let step = 0; step < 6; step++)
          files[`node_modules/p${round}/s${step}.mjs`] =
            step < 5 ? `export * from "./s${step + 1}.mjs";` : "export const x = 1;";
      }
      expect(await printed(files, "exact", { node })).toBe(lines("done"));
    });

    test("a package that fails when it is imported asynchronously spoils no other module", async () => {
      const files = {
        "main.js":
          'console.log(await import("./both.js").catch((error) => error.message)); await import("./after.js");',
        "both.js": 'import "bad"; import "./after.js";',
        "after.js": 'console.log("after");',
        "node_modules/bad/index.js": 'throw new Error("its own");',
      };
      expect(await printed(files, "exact", { node, nodeFlags: ["--no-experimental-require-module"] })).toBe(
        lines("its own", "after"),
      );
    });

    test("`export *` from a package and from a compiled module works where Node cannot link synchronously", async () => {
      const files = {
        ...PACKAGE,
        "main.js":
          'import * as all from "./all.js"; import { x, y } from "./all.js"; console.log(x, y, Object.keys(all).join());',
        "all.js": 'export * from "pkg"; export * from "./own.js";',
        "own.js": "export const y = 2;",
      };
      const result = await run(files, "exact", { node, nodeFlags: ["--no-experimental-require-module"] });
      expect(result).toMatchObject({ stdout: lines("plain 2 x,y"), stderr: "" });
    });

    test("a hooks file that is not an entry says so", async () => {
      const files = {
        "hooks.js": "export const resolve = (specifier, context, next) => next(specifier, context);",
        "main.js": 'import { register } from "node:module"; register("./hooks.js", import.meta.url);',
      };
      expect((await run(files, "exact", { node })).stderr).toMatch(/hooks\.js was compiled .* is not an entry/);
    });
  });

  test("many imports of one module, by several paths, are one module", async () => {
    const names = Array.from({ length: 12 }, (_, index) => `m${index}`);
    const files = Object.fromEntries(names.map((name) => [`lib/${name}.js`, "export const token = {};"]));
    files["main.js"] = `
      import { symlinkSync } from "node:fs";
      symlinkSync("lib", "folder"); symlinkSync("lib/m11.js", "file.js");
      for (const name of ${JSON.stringify(names)}) await import.defer("./lib/" + name + ".js");
      const all = await Promise.all(["./lib/m11.js", "./folder/m11.js", "./file.js", "./lib/../lib/m11.js"].map((path) => import.defer(path)));
      console.log(new Set(all).size, await import.defer("./lib").catch(({ code }) => code));
    `;
    expect(await printed(files, "esm", { node })).toBe(lines("1 ERR_UNSUPPORTED_DIR_IMPORT"));
  });

  test("--watch restarts when a Wasm source changes", async () => {
    const main =
      'import source code from "./add.wasm"; console.log("exports", WebAssembly.Module.exports(code)[0].name);';
    const built = await build(createProject({ "main.js": main, "add.wasm": ADD_WASM }), "esm");
    const child = process.getBuiltinModule("child_process").spawn(node, ["--watch", built.main]);
    const changed = ADD_WASM.toString("latin1").replace("add", "sum");
    let output = "";
    let rewriting;
    try {
      await new Promise((resolve) => {
        child.stdout.on("data", (text) => {
          output += text;
          // Again and again, since the watcher starts a moment after the program reports the file.
          if (output.includes("exports add"))
            rewriting ??= setInterval(() => writeFileSync(join(built.directory, "add.wasm"), changed, "latin1"), 1000);
          if (output.includes("exports sum")) resolve();
        });
      });
    } finally {
      clearInterval(rewriting);
      child.kill();
    }
    expect(output.match(/exports \w+/g).slice(0, 2)).toEqual(["exports add", "exports sum"]);
  });
});

// What the runtime takes for granted in Node. A failure here means that Node has changed: start from the file that the test names.
import { join } from "node:path";
import { createProject, runNode } from "../support/harness/index.js";
import { lines, NODES } from "../support/programs.js";

const RUN_MODULE = `
  import { createRequire, Module } from "node:module";
  import { resolve } from "node:path";
  const require = createRequire(import.meta.url);
  function runModule(text, name = Math.random() + ".mjs") {
    const module = new Module(resolve(name));
    try { module._compile(text, resolve(name), "module"); } catch (error) { return error.code ?? error.message; }
    return module.exports;
  }
`;

describe.each(NODES)("Node %s", (_, node) => {
  async function print(main, files = {}) {
    const { source } = createProject({ "main.js": RUN_MODULE + main, ...files });
    const { stdout, stderr } = await runNode([join(source, "main.js")], { node, cwd: source });
    return stdout + stderr;
  }

  test("hosts/node/cycles.ts: getStatus alone refuses a running dependency, and evaluateSync comes after it", async () => {
    const main = `
      const holder = new Module("");
      holder._compile("", resolve("empty.mjs"), "module");
      const key = Object.getOwnPropertySymbols(holder).find(({ description }) => description === "kRequiredModuleSymbol");
      const prototype = Object.getPrototypeOf(holder[key]);
      const { getStatus, evaluateSync } = prototype;
      prototype.getStatus = function () { const status = getStatus.call(this); return status === 3 ? 4 : status; };
      prototype.evaluateSync = function (...args) { console.log("linked"); return evaluateSync.apply(this, args); };
      export const early = "early";
      runModule('import "./above.js";');
    `;
    expect(await print(main, { "above.js": 'import { early } from "./main.js"; console.log(early);' })).toBe(
      lines("linked", "early"),
    );
  });

  describe("hosts/node/bridge.ts and hosts/node/sync-import.ts", () => {
    test("_compile runs text as an ES module, which shares instances with import()", async () => {
      const main = `console.log(runModule('export * as ns from "./a.js?q";').ns === (await import("./a.js?q")));`;
      expect(await print(main, { "a.js": "export default 1;" })).toBe(lines(true));
    });

    test("a graph is linked whole before any of it runs, and a failure leaves the rest usable", async () => {
      const main = `
        console.log(/'absent'/.test(runModule('import "./stop.js"; import { absent } from "./a.js";')), runModule('import "./stop.js"; import "./a.js";'));
        await import("./a.js");
      `;
      expect(await print(main, { "stop.js": 'throw new Error("stop");', "a.js": 'console.log("a");' })).toBe(
        lines("true stop", "a"),
      );
    });

    test("a running dependency is refused with nothing evaluated, and so is top-level await that has finished", async () => {
      const main = `
        await import("./running.js"); await import("./async.js");
        console.log(globalThis.refusal, runModule('import "./async.js";'));
      `;
      const files = {
        "running.js": `${RUN_MODULE} globalThis.refusal = runModule('import "./above.js";');`,
        "above.js": 'import "./loud.js"; import "./running.js";',
        "loud.js": 'console.log("evaluated");',
        "async.js": "await 0;",
      };
      expect(await print(main, files)).toBe(lines("ERR_REQUIRE_CYCLE_MODULE ERR_REQUIRE_ASYNC_MODULE"));
    });

    test("_compile looks in the cache before it parses, and caches no syntax error", async () => {
      const main = `
        await import("./a.js");
        console.log(runModule("export { absent };", "a.js").x, /absent/.test(runModule("export { absent };", "b.js")), (await import("./b.js")).x);
      `;
      expect(await print(main, { "a.js": "export const x = 1;", "b.js": "export const x = 2;" })).toBe(
        lines("1 true 2"),
      );
    });
  });

  test("hosts/node/commonjs-cache.ts: two flags tell a linked CommonJS module from a running one", async () => {
    const flags = (module) =>
      `Object.getOwnPropertySymbols(${module}).filter((key) => ${module}[key] === true).map((key) => key.description).filter((name) => /^kIs(Executing|CachedByESMLoader)$/.test(name)).sort().join()`;
    const files = {
      "early.js": `${RUN_MODULE} const cached = require.cache[resolve("a.cjs")]; console.log(cached.loaded, ${flags("cached")});`,
      "a.cjs": `console.log(module.loaded, ${flags("module")});`,
    };
    expect(await print('import "./early.js"; import "./a.cjs";', files)).toBe(
      lines("false kIsCachedByESMLoader", "false kIsCachedByESMLoader,kIsExecuting"),
    );
  });

  test("hosts/node/resolve.ts: import.meta.resolve takes the import condition, and does not look for the file", async () => {
    const files = {
      "node_modules/dual/package.json": '{ "exports": { "require": "./a.cjs", "import": "./absent.mjs" } }',
    };
    expect(await print('console.log(import.meta.resolve("dual").endsWith("/absent.mjs"));', files)).toBe(lines(true));
  });

  test("hosts/node/bridge.ts and hosts/commonjs/cycles.ts: Node's own functions can be told by their text", async () => {
    const main =
      "console.log(/loadESMFromCJS/.test(Module.prototype._compile), /relativeResolveCache/.test(Module._load));";
    expect(await print(main)).toBe(lines("true true"));
  });

  test("shared/hook-signs.ts: hooks show in the list of loaded modules, or in the stack of a failure", async () => {
    const main = `
      Error.stackTraceLimit = 30;
      const outside = (fail) => { try { fail(); } catch ({ stack }) { return /at (?!(.* \\()?node:)(\\S+)/.exec(stack)[2]; } };
      const ask = () => import.meta.resolve("#");
      const read = () => Module.createRequire(import.meta.url)(import.meta.filename + ".mjs");
      const thread = () => process.moduleLoadList.includes("NativeModule internal/modules/esm/hooks");
      await import("node:os");
      console.log(outside(ask), thread());
      const hook = (request, context, next) => next(request, context);
      const answer = (request, ...rest) => (request === "#" ? hook(request, ...rest) : { url: "file://" + request, shortCircuit: true });
      const hooks = Module.registerHooks?.({ resolve: answer, load: hook });
      console.log(!hooks || [ask, read].every((each) => outside(each) === "hook"));
      hooks?.deregister();
      process.noDeprecation = true;
      Module.register("data:text/javascript,");
      console.log(thread());
    `;
    expect(await print(main)).toBe(lines("ask false", true, true));
  });

  test("hosts/commonjs/locate.ts: Node's module objects have `load`", async () => {
    expect(await print('import "./a.cjs";', { "a.cjs": 'console.log("load" in module);' })).toBe(lines(true));
  });
});

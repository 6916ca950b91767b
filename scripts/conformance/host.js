// The process that one test runs in: test262's host-defined globals, and then the test.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import vm from "node:vm";

const require = createRequire(import.meta.url);
const { main, output, prelude, features } = JSON.parse(readFileSync(process.argv[2], "utf8"));

/** A `require` that evaluates the project's own packages inside a context, so that it has its own runtime. */
function requireIn(context) {
  const cache = new Map();
  const requireFrom = (outer) => (specifier) => {
    if (!specifier.startsWith("@phase-imports/") && !specifier.startsWith(".")) return outer(specifier);
    const filename = outer.resolve(specifier);
    if (!cache.has(filename)) {
      const module = { exports: {} };
      cache.set(filename, module);
      const parameters = ["module", "exports", "require", "__filename"];
      const run = vm.compileFunction(readFileSync(filename, "utf8"), parameters, { filename, parsingContext: context });
      run(module, module.exports, requireFrom(createRequire(filename)), filename);
    }
    return cache.get(filename).exports;
  };
  return requireFrom(require);
}

function compileScript(text) {
  const options = output === "exact" ? { mode: "exact", entries: [main] } : {};
  const plugins = [[require("@phase-imports/babel-plugin-transform"), options]];
  return require("@babel/core").transformSync(text, {
    filename: main,
    sourceType: "script",
    configFile: false,
    babelrc: false,
    plugins,
  }).code;
}

function define262(global, load, evaluate) {
  global.$262 = {
    global,
    get AbstractModuleSource() {
      return load("@phase-imports/runtime").AbstractModuleSource;
    },
    createModuleSource: (text, id) =>
      load("@phase-imports/babel-plugin-transform/compile").createModuleSource(text, id),
    evalScript: (text) => evaluate(compileScript(text)),
    createRealm() {
      const context = vm.createContext({ process, URL, __filename: main });
      context.require = requireIn(context);
      return define262(vm.runInContext("globalThis", context), context.require, (code) =>
        vm.runInContext(code, context),
      );
    },
  };
  return global.$262;
}

define262(globalThis, require, vm.runInThisContext);
globalThis.print = console.log;
// Some tests use it in passing, and Node 20 lacks it.
Promise.withResolvers ??= () => {
  const capability = {};
  capability.promise = new Promise((resolve, reject) => Object.assign(capability, { resolve, reject }));
  return capability;
};
if (features.includes("iterator-includes")) {
  delete globalThis.Iterator.prototype.includes;
  require("@phase-imports/runtime/iterator-includes/auto");
}
// As in the specification, a rejection that nothing handles is not a failure.
process.on("unhandledRejection", () => {});
vm.runInThisContext(prelude);

try {
  if (output === "webpack" || output === "commonjs") await require(main);
  else await import(pathToFileURL(main));
  console.log("Test262:Evaluated");
} catch (error) {
  console.log(`Test262:Threw:${error?.constructor?.name ?? ""}:${String(error?.message ?? error).split("\n", 1)[0]}`);
}

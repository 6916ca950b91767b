import { kindOfURL } from "../../attributes.js";
import { shared } from "../../registry.js";
import { errorCode, errorMessage, type Exports } from "../../values.js";
import { modules, urls } from "./builtins.js";
import { isExecuting } from "./commonjs-cache.js";
import { explainEncoding } from "./encoding.js";

interface CompilableModule {
  exports: Exports;
  _compile(text: string, filename: string, format: "module"): void;
}

/**
 * Runs text as an ES module, the way `require` of one does. `_compile` is
 * internal to Node; test/assumptions holds the test that watches it.
 */
function runModule(text: string, filename: string): Exports {
  const module = new (modules().Module)(filename) as unknown as CompilableModule;
  module._compile(text, filename, "module");
  return module.exports;
}

/** Node caches these modules by name, for all realms and all copies of the runtime. */
function runBridge(text: string, beside = `${process.cwd()}/`): Exports {
  const copy = shared("bridge", globalThis, () => ({ id: Math.random().toString(36).slice(2), count: 0 }));
  return runModule(text, `${beside}.phase-imports-${copy.id}-${copy.count++}.mjs`);
}

function fromClause(url: string): string {
  return `from ${JSON.stringify(url)}${kindOfURL(url) === "json" ? ' with { type: "json" }' : ""};`;
}

/** An `import.meta` that resolves as one in that file would. */
export function importMetaBeside(filename: string): ImportMeta {
  return runBridge("export const meta = import.meta;", filename).meta as ImportMeta;
}

/** Whether Node refused only because the module, or one below it, is running or being loaded. */
function isBusy(error: unknown): boolean {
  const code = errorCode(error);
  if (code === "ERR_REQUIRE_CYCLE_MODULE" || code === "ERR_REQUIRE_ESM_RACE_CONDITION") return true;
  // Older versions stumble over a module that an import() has begun to load.
  if (/reading 'getStatus'\)\n.*node:internal/.test(String((error as Error | undefined)?.stack))) return true;
  return code === "ERR_INTERNAL_ASSERTION" && /not yet fully loaded|module status/.test(errorMessage(error));
}

function explain(error: unknown, url: string, label: string): unknown {
  if (errorCode(error) === "ERR_REQUIRE_ASYNC_MODULE") {
    return new TypeError(
      `Cannot evaluate the deferred import ${label}: a module under it uses top-level await, which the compiler ` +
        "did not see. Compile the importer again, after clearing any Babel cache (node_modules/.cache), " +
        'or use { mode: "exact" }.',
      { cause: error },
    );
  }
  if (
    errorCode(error) === "ERR_VM_MODULE_LINK_FAILURE" &&
    /is not in cache|not been linked/.test(errorMessage(error))
  ) {
    return new TypeError(
      `Cannot evaluate the deferred import ${label}: it was used while an import() was loading a module under it, ` +
        "which Node before 24 does not recover from. Await that import() first, or upgrade Node.",
      { cause: error },
    );
  }
  return explainEncoding(error, url, label);
}

/** Evaluates a module and returns the namespace that `import` gives, or undefined if it is running. */
export function evaluate(url: string, label: string): Exports | undefined {
  try {
    // Through an import, a CommonJS file that throws also raises an error that nobody can catch.
    if (/^file:[^?#]*\.c?js$/.test(url)) {
      const filename = urls().fileURLToPath(url);
      const require = modules().createRequire(filename);
      if (isExecuting(require.cache[filename])) return undefined;
      require(filename);
    }
    // `require` alone adds `__esModule`, obeys a "module.exports" export and takes no query.
    return runBridge(`export * as namespace ${fromClause(url)}`).namespace as Exports;
  } catch (error) {
    if (isBusy(error)) return undefined;
    throw explain(error, url, label);
  }
}

const STOP = "PHASE_IMPORTS_LINKED";
const STOPPER = `data:text/javascript,throw Object.assign(new Error(),{code:"${STOP}"})`;

/** Node links a whole graph before it evaluates any of it, and here the first thing it evaluates throws. */
export function link(url: string, label: string, names: string[] = []): "sync" | "async" {
  const bindings = names.map((name, index) => `${JSON.stringify(name)} as _${index}`);
  try {
    runBridge(`import ${JSON.stringify(STOPPER)}; import { ${bindings.join(", ")} } ${fromClause(url)}`);
  } catch (error) {
    const code = errorCode(error);
    if (code === "ERR_REQUIRE_ASYNC_MODULE") return "async";
    // A graph that another import() is loading can only be waited for.
    if (isBusy(error)) return code === "ERR_REQUIRE_CYCLE_MODULE" ? "sync" : "async";
    if (code !== STOP) throw explain(error, url, label);
  }
  return "sync";
}

/** Node looks in its cache before it parses, so only a module that it has not met gives this syntax error. */
export function hasLoaded(filename: string): boolean {
  if (filename in modules().createRequire(filename).cache) return true;
  try {
    runModule(`export { ${STOP} };`, filename);
    return true;
  } catch (error) {
    return !errorMessage(error).includes(STOP);
  }
}

import { fs, modules } from "../node/builtins.js";
import { isExecuting } from "../node/commonjs-cache.js";
import { loader, type Location } from "./locate.js";

/** Matches the `require` call that Babel writes for an import. */
const HOISTED_REQUIRE = /^(?:var \S+ = (?:\w+\()?)?require\(("[^"\\]+")\)/gm;

/** Looks for the cycle in the files, so that nothing need be evaluated. Only where nothing can have mocked them. */
export function plainlyRequiresRunning({ filename }: Location): boolean {
  const { _load } = modules().Module as { _load?: unknown };
  if (loader !== "node" || !filename || !String(_load).includes("relativeResolveCache")) return false;
  const files = new Set([filename]);
  try {
    for (const file of files) {
      if (isExecuting(require.cache[file])) return true;
      if (require.cache[file]?.loaded || modules().isBuiltin(file)) continue;
      for (const [, quoted = ""] of fs().readFileSync(file, "utf8").matchAll(HOISTED_REQUIRE))
        files.add(modules().createRequire(file).resolve(quoted.slice(1, -1)));
    }
  } catch {
    // Loading the module will report the error.
  }
  return false;
}

/** Thrown through the modules that were being loaded. They have not begun to run, and leave the cache. */
export const CYCLE = /* @__PURE__ */ new TypeError("A module under a deferred import is still running. Use it later.");

/**
 * Loads a module, unless that turns out to require one that is running. The compiler's word for
 * a cycle is not enough: it may have been broken since, or a mock may stand in for part of it.
 */
export function loadOutsideCycles<Value>(load: () => Value, importer: object): Value {
  const running = new Set([importer, ...Object.values(require.cache).filter(isExecuting)]) as Set<NodeJS.Module>;
  const originals = [...running].map((module) => [module, Object.getOwnPropertyDescriptor(module, "exports")] as const);
  for (const [module, original] of originals) {
    // `require` reads this to give a cached module's exports.
    Reflect.defineProperty(module, "exports", {
      get() {
        throw CYCLE;
      },
      set: (value: unknown) => Object.assign(original ?? {}, { value }),
    });
  }
  try {
    return load();
  } finally {
    for (const [module, original] of originals) if (original) Reflect.defineProperty(module, "exports", original);
  }
}

// Formats 1 and 2 export these, for the modules that their loader and plugins generated. Today's call none of them.
import { DeferredImport, deferModule } from "../../defer/deferred-module.js";
import { interop, viewOf } from "../../defer/interop.js";
import { unlessThrows, type Exports } from "../../shared/values.js";
import { isCopy } from "./commonjs.js";
import { states, type Loaded } from "./deferred.js";

export function defer(key: string, label: string, load: () => Exports | undefined, cyclic?: boolean): DeferredImport {
  return deferModule(states, key, label, load, cyclic);
}

/** The same import, with a namespace of its own, since it has only some of the exports. */
export function partial({ evaluate }: DeferredImport): DeferredImport {
  return new DeferredImport({ running: 0 }, () => {
    const exports = evaluate();
    const getters = Object.getPrototypeOf(exports) as object | null;
    const names = getters && Object.getOwnPropertyNames(getters).filter((name) => !(name in {}));
    return names ? viewOf(exports, names) : exports;
  });
}

/** For a module that was required by its id. */
export function required(exports: Exports): Loaded {
  return exports instanceof Promise ? exports : { default: interop(exports) };
}

/**
 * Requiring an async module gives a promise. If its async dependencies are done
 * it has run all the same, and the outcome is on symbols of the promise.
 *
 * @returns undefined if it is still waiting, or is not such a promise.
 */
export function settled(required: Exports): Exports | undefined {
  if (!(required instanceof Promise)) return required;
  const read = (pattern: RegExp): unknown => {
    const symbol = Object.getOwnPropertySymbols(required).find(({ description }) => pattern.test(description ?? ""));
    return symbol && Reflect.get(required, symbol);
  };
  required.catch(() => undefined);
  const error = read(/pack error$/);
  if (error !== undefined) throw error;
  const exports = read(/pack exports$/) as Exports | undefined;
  return unlessThrows(() => exports?.phaseImportsDone) ? exports : undefined;
}

/** For a module under which the loader found nothing async. */
export function expectSync(required: Exports, label: string): Exports {
  if (required.then) throw new TypeError(`Deferred import ${label} is async. Load it with import().`);
  return required;
}

/** The exports behind a namespace that was just made. Only the bundler knows whether the module is CommonJS. */
export function unwrap(namespace: Exports): unknown {
  return isCopy(namespace) ? namespace.default : namespace;
}

/** For a bundler that itself knows when a module is ready, and remembers its error. The namespace must not escape. */
export function adoptExports(load: () => Exports): DeferredImport {
  return new DeferredImport({ running: 0 }, load);
}

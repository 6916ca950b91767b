import { DeferredImport, deferModule, finished } from "../../defer/deferred-module.js";
import { viewOf } from "../../defer/interop.js";
import type { DeferredState } from "../../shared/registry.js";
import type { Exports } from "../../shared/values.js";
import { interop } from "./commonjs.js";

// Not in the realm's registry: each bundle has its own instances of the modules.
const states = /* @__PURE__ */ new Map<string, DeferredState>();

/** A generated module, whose default export is the target's exports. Undefined if it is still waiting. */
type Loaded = Exports | undefined;

export function defer(key: string, label: string, load: () => Exports | undefined, cyclic?: boolean): DeferredImport {
  return deferModule(states, key, label, load, cyclic);
}

/** Production builds leave the label out. */
export function handle(
  key: string,
  load: (asOrdinary?: boolean) => Loaded,
  cyclic?: boolean,
  label = "here",
): DeferredImport {
  const exports = (asOrdinary?: boolean, loaded = load(asOrdinary)) =>
    loaded?.then ? "it is async. Use import()" : (loaded?.default as Loaded);
  return deferModule(states, key, label, exports, cyclic);
}

/** The same import, with a namespace of its own, since it has only some of the exports. */
export function partial({ evaluate }: DeferredImport): DeferredImport {
  return new DeferredImport({ running: 0 }, () => {
    const exports = evaluate();
    const getters = Object.getPrototypeOf(exports) as object | null;
    return getters
      ? viewOf(
          exports,
          Object.getOwnPropertyNames(getters).filter((name) => !(name in {})),
        )
      : exports;
  });
}

/** The importer calls `finished`, if an import group has that, once its body has run. */
export function cyclic(importGroup: DeferredImport[]): DeferredImport[] {
  return Object.assign(importGroup, { finished: () => importGroup.forEach(finished) });
}

/** For a module that was required by its id. */
export function required(exports: Exports): Loaded {
  return exports instanceof Promise ? exports : { default: interop(exports) };
}

/** After a hot update, the module is a new one. */
export function forget(key: string): void {
  states.delete(key);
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
  try {
    return exports?.phaseImportsDone ? exports : undefined;
  } catch {
    return undefined;
  }
}

/** For a module under which the loader found nothing async. */
export function expectSync(required: Exports, label: string): Exports {
  if (required.then) throw new TypeError(`Deferred import ${label} is async. Load it with import().`);
  return required;
}

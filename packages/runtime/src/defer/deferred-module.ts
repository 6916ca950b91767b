import { createNamespace } from "./namespace-object.js";
import type { DeferredState } from "../shared/registry.js";
import { isObject, type Exports } from "../shared/values.js";

/** Has the host evaluate the module. If that cannot be done yet, gives the reason, or nothing if a module is running. */
export type Load = (asOrdinary?: boolean) => Exports | string | undefined;

/** @param asOrdinary A running module is no obstacle: as in any cycle, its exports are given as they are so far. */
export type Evaluate = (asOrdinary?: boolean) => Exports;

/** A handle. Each deferred import has one, and those of one module share their state. */
export class DeferredImport {
  // Only declared, since a field would bring a helper into every bundle.
  declare readonly state: DeferredState;
  declare readonly evaluate: Evaluate;
  declare readonly cyclic?: boolean;

  constructor(state: DeferredState, evaluate: Evaluate, cyclic?: boolean) {
    this.state = state;
    this.evaluate = evaluate;
    this.cyclic = cyclic;
  }

  /** Compiled code reads members from this. After the first time it is a plain property, which costs nothing. */
  get exports(): Exports {
    // In a cycle, an inner read may have defined it already.
    return Object.defineProperty(this, "exports", { value: this.evaluate(), configurable: true }).exports;
  }
}

/** @param label Names the import and its importer. */
export function evaluatorFor(state: DeferredState, label: string, load: Load): Evaluate {
  let loaded: ReturnType<Load>;
  return (asOrdinary) => {
    if (state.failure) throw state.failure.error;
    if (!isObject(loaded) && (asOrdinary || !state.running)) {
      state.running++;
      try {
        loaded = load(asOrdinary);
      } catch (error) {
        // CommonJS would run the module again, and a bundler would hand out half of it.
        state.failure = { error };
        throw error;
      } finally {
        state.running--;
      }
    }
    if (isObject(loaded)) return loaded;
    throw notReady(label, loaded);
  };
}

/** @param cyclic The module imports the importer, and so is not ready until `finished` is called. */
export function deferWithState(state: DeferredState, label: string, load: Load, cyclic?: boolean): DeferredImport {
  if (cyclic) state.running++;
  return new DeferredImport(state, evaluatorFor(state, label, load), cyclic);
}

export function deferModule(
  states: Map<string, DeferredState>,
  key: string,
  label: string,
  load: Load,
  cyclic?: boolean,
): DeferredImport {
  const state = states.get(key) ?? { running: 0 };
  states.set(key, state);
  return deferWithState(state, label, load, cyclic);
}

export function notReady(label: string, reason = "it or a dependency is still running. Use it later"): TypeError {
  return new TypeError(`Deferred import ${label} is not ready: ${reason}.`);
}

export function namespace({ state, evaluate }: Pick<DeferredImport, "state" | "evaluate">): Exports {
  return (state.namespace ??= createNamespace(true, evaluate));
}

/** Called when the importer's body has run. */
export function finished(deferred: DeferredImport): void {
  if (deferred.cyclic) deferred.state.running--;
}

/** Presents a namespace of the linker's, which does its own deferring. */
export function adoptNamespace(deferredNamespace: object): DeferredImport {
  const adopted = deferredNamespace as Exports;
  return new DeferredImport({ running: 0, namespace: adopted }, () => adopted);
}

/** Puts off even the resolving, until the import is used or its namespace is needed. */
export function resolveLater(resolve: () => DeferredImport): DeferredImport {
  let resolved: DeferredImport | undefined;
  const actual = (): DeferredImport => (resolved ??= resolve());
  // An accessor on the handle itself would make each read of `exports` slow.
  const state: DeferredState = {
    running: 0,
    get namespace() {
      return actual().state.namespace;
    },
    set namespace(value) {
      actual().state.namespace = value;
    },
  };
  return new DeferredImport(state, (asOrdinary) => actual().evaluate(asOrdinary));
}

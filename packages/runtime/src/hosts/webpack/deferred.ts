// Deferred imports in a bundle by webpack or rspack. An ES module with nothing async under it needs only this file.
import { evaluatorFor, namespace, type DeferredImport, type Load } from "../../defer/deferred-module.js";
import type { DeferredState } from "../../shared/registry.js";
import type { Exports } from "../../shared/values.js";
import { idOf, type EagerImport } from "./eager-import.js";
import { renewable } from "./hot-update.js";

export interface State extends DeferredState {
  /** In place of the eager import. */
  load?: Load;
}

/** One deferred import, as a wait module gives it. The build adds `read` where the plain call would not do. */
export type Target = EagerImport & { read?: Load };

/** By a short key. */
export type Targets = Record<string, Target>;

// Not in the realm's registry: each bundle has its own instances of the modules.
const states = /* @__PURE__ */ new Map<unknown, State>();

export function stateOf(id: unknown): State {
  return states.get(id) ?? (states.set(id, { running: 0 }).get(id) as State);
}

/** @param id The bundler's, for a module that has no eager import. */
export function deferTarget(target: Target, id = idOf(target)): Pick<DeferredImport, "state" | "evaluate"> {
  const state = stateOf(id);
  const callBack = { resolve: () => callBack, then: (next: () => Exports) => next() };
  const load = target.read ?? (() => target(callBack) as Exports);
  const label = `"${id as string}"`;
  return {
    state,
    evaluate: import.meta.webpackHot ? renewable(id as string, state, label, load) : evaluatorFor(state, label, load),
  };
}

export function namespaceOf(targets: Targets, key: string): Exports {
  return namespace(deferTarget(targets[key] as Target));
}

/**
 * An object with the exports of each module, which evaluates that on first read. Then it is a plain property.
 *
 * @param asOrdinary The `defer` option has deferred them, so they stay usable in a cycle.
 */
export function exportsOf(targets: Targets, asOrdinary?: boolean): object {
  const getters = {};
  for (const [key, target] of Object.entries(targets)) {
    let evaluate: DeferredImport["evaluate"] | undefined;
    Object.defineProperty(getters, key, {
      get(this: object) {
        const value = (evaluate ??= deferTarget(target).evaluate)(asOrdinary);
        // A hot update may replace the module.
        if (!import.meta.webpackHot) Object.defineProperty(this, key, { value, configurable: true });
        return value;
      },
    });
  }
  return Object.create(getters) as object;
}

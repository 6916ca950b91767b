// Deferred imports in a bundle by webpack or rspack.
import { DeferredImport, deferWithState, type Load } from "../../defer/deferred-module.js";
import type { DeferredState } from "../../shared/registry.js";
import type { Exports } from "../../shared/values.js";
import { interop, interopOf } from "../bundle/commonjs.js";
import { cyclic } from "../bundle/deferred.js";
import { idOf, importNow, outcomeOf, type EagerImport } from "./eager-import.js";
import { renewable } from "./hot-update.js";

interface State extends DeferredState {
  /** In place of the eager import. */
  load?: Load;
}

// Not in the realm's registry: each bundle has its own instances of the modules.
const states = /* @__PURE__ */ new Map<string | undefined, State>();

function stateOf(id: string | undefined): State {
  const state = states.get(id) ?? { running: 0 };
  if (id !== undefined) states.set(id, state);
  return state;
}

function handleFor(id: string | undefined, load: Load): DeferredImport {
  const create = (): DeferredImport => deferWithState(stateOf(id), id && isNaN(+id) ? `"${id}"` : "here", load);
  return import.meta.webpackHot ? renewable(String(id), create) : create();
}

export function defer(load: EagerImport): DeferredImport {
  const id = idOf(load);
  return handleFor(id, (asOrdinary) => stateOf(id).load?.(asOrdinary) ?? importNow(load, asOrdinary));
}

/**
 * An object with the exports of each module, which evaluates that on first read. Then it is a plain property.
 *
 * @param asOrdinary The `defer` option has deferred them, so they stay usable in a cycle.
 */
export function deferEach(loads: Record<string, EagerImport>, asOrdinary?: boolean): object {
  const getters = {};
  for (const [key, load] of Object.entries(loads)) {
    let handle: DeferredImport | undefined;
    Object.defineProperty(getters, key, {
      get(this: object) {
        const value = (handle ??= defer(load)).evaluate(asOrdinary);
        // A hot update may replace the module.
        if (!import.meta.webpackHot) Object.defineProperty(this, key, { value, configurable: true });
        return value;
      },
    });
  }
  return Object.create(getters) as object;
}

/** @param rule Babel's `importInterop`. */
export function deferRequire(id: unknown, load: () => unknown, rule: "babel" | "node" | "none"): DeferredImport {
  return handleFor(String(id), () =>
    rule === "none" ? (Object(load()) as Exports) : interop(load(), rule === "node"),
  );
}

/** @param forward Requires a module whose default export is the namespace, where the eager import cannot give that. */
export function loadWith(load: EagerImport, forward: () => unknown): void {
  stateOf(idOf(load)).load = (asOrdinary) => {
    const forwarded = outcomeOf(forward(), asOrdinary) as { default: Exports } | undefined;
    return forwarded ? interopOf(forwarded.default, false) : "it is still waiting for an async dependency";
  };
}

/** These modules import the importer, and so are not ready until it calls `finished`. */
export function inCycle(handles: DeferredImport[]): DeferredImport[] {
  for (const { state } of handles) state.running++;
  return cyclic(handles.map(({ state, evaluate }) => new DeferredImport(state, evaluate, true)));
}

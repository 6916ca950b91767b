import { type DeferredImport, deferModule, finished } from "../../defer/deferred-module.js";
import type { DeferredState } from "../../shared/registry.js";
import type { Exports } from "../../shared/values.js";

// Not in the realm's registry: each bundle has its own instances of the modules.
export const states = /* @__PURE__ */ new Map<string, DeferredState>();

/** A generated module, whose default export is the target's exports. Undefined if it is still waiting. */
export type Loaded = Exports | undefined;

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

/** The importer calls `finished`, if an import group has that, once its body has run. */
export function cyclic(importGroup: DeferredImport[]): DeferredImport[] {
  return Object.assign(importGroup, { finished: () => importGroup.forEach(finished) });
}

/** After a hot update, the module is a new one. */
export function forget(key: string): void {
  states.delete(key);
}

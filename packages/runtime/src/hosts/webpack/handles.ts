// Handles: for import calls, for CommonJS output, and for output of the formats before 4.
import { DeferredImport } from "../../defer/deferred-module.js";
import { interop } from "../../defer/interop.js";
import type { Exports } from "../../shared/values.js";
import { cyclic } from "../bundle/deferred.js";
import { deferTarget, exportsOf } from "./deferred.js";
import type { EagerImport } from "./eager-import.js";
import { anyModule } from "./targets.js";

function toHandle({ state, evaluate }: Pick<DeferredImport, "state" | "evaluate">): DeferredImport {
  const handle = new DeferredImport(state, evaluate);
  // A hot update may replace the module.
  return import.meta.webpackHot ? Object.defineProperty(handle, "exports", { get: () => handle.evaluate() }) : handle;
}

export function defer(load: EagerImport): DeferredImport {
  return toHandle(deferTarget(anyModule(load)));
}

export function deferEach(loads: Record<string, EagerImport>, asOrdinary?: boolean): object {
  Object.values(loads).forEach(anyModule);
  return exportsOf(loads, asOrdinary);
}

/** @param rule Babel's `importInterop`. */
export function deferRequire(id: unknown, load: () => unknown, rule: "babel" | "node" | "none"): DeferredImport {
  const read = (): Exports => (rule === "none" ? (Object(load()) as Exports) : interop(load(), rule === "node"));
  return toHandle(deferTarget(read, id));
}

/** These modules import the importer, and so are not ready until it calls `finished`. */
export function inCycle(handles: DeferredImport[]): DeferredImport[] {
  for (const { state } of handles) state.running++;
  return cyclic(handles.map(({ state, evaluate }) => new DeferredImport(state, evaluate, true)));
}

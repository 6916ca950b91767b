// What a wait module adds to an eager import, where the bundler's graph shows that it needs more.
import { interop, liveView } from "../../defer/interop.js";
import type { Exports } from "../../shared/values.js";
import { isCopy } from "../bundle/commonjs.js";
import { deferTarget, stateOf, type Target, type Targets } from "./deferred.js";
import { idOf, importNow, outcomeOf, type EagerImport } from "./eager-import.js";
import { actForImporter, type HotModule } from "./hot-update.js";

/** For a module of any kind, async or not. */
export function anyModule(load: EagerImport): Target {
  const read = (asOrdinary?: boolean) => stateOf(idOf(load)).load?.(asOrdinary) ?? importNow(load, asOrdinary);
  return Object.assign(load, { read });
}

/**
 * @param isStrict The importer goes by Node's rule: `default` is the exports even if they say `__esModule`.
 * @param forward Requires a module whose default export is the namespace of an ordinary import.
 */
export function commonJS(load: EagerImport, isStrict: boolean, forward?: () => { default: object }): Target {
  const read = (asOrdinary?: boolean) => {
    const view = (exports: unknown, copy?: object): Exports => liveView(exports, forward?.().default ?? copy);
    return importNow(load, asOrdinary, view, isStrict);
  };
  return Object.assign(load, { read });
}

/** @param forward Requires a module whose default export is the namespace, where the eager import cannot give that. */
export function loadWith(load: EagerImport, forward: () => unknown): void {
  stateOf(idOf(load)).load = (asOrdinary) => {
    const forwarded = outcomeOf(forward(), asOrdinary) as { default: Exports } | undefined;
    if (!forwarded) return "it is still waiting for an async dependency";
    // For CommonJS, that is a copy or the exports themselves.
    return interop(isCopy(Object(forwarded.default) as Exports) ? forwarded.default.default : forwarded.default);
  };
}

/** For an importer that accepts or declines the hot updates of its imports. */
export function accepted(target: Target, waitModule: HotModule, cache: Record<string, HotModule>): Target {
  const { read } = target.read ? target : anyModule(target);
  return Object.assign(target, {
    read(asOrdinary?: boolean) {
      try {
        return read?.(asOrdinary);
      } finally {
        actForImporter(waitModule, cache[idOf(target) as string]);
      }
    },
  });
}

/** These modules import the importer, and so are not ready until it calls what this returns. */
export function runningUntil(targets: Target[]): () => void {
  const states = targets.map((target) => deferTarget(target).state);
  for (const state of states) state.running++;
  // A hot update runs the importer again, and not its wait module.
  return () => states.splice(0).forEach((state) => state.running--);
}

/**
 * A cycle may call a function of the importer's before that has its wait module. So the bundle has another way there.
 *
 * @param waitModules By key, for the importers that are in a cycle.
 */
export function targetsInCycle(
  waitModules: Record<string, () => unknown>,
  key: string,
  imported: () => Targets | undefined,
): Targets {
  try {
    const targets = imported();
    if (targets) return targets;
  } catch {
    // The import is in its dead zone.
  }
  return (outcomeOf(waitModules[key]?.(), true) as { early(): Targets }).early();
}

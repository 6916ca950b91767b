import { deferWithState, finished as finishedInBundle, type DeferredImport } from "../../defer/deferred-module.js";
import { labelOf } from "../../import-call/attributes.js";
import { viewOf } from "../../defer/interop.js";
import { errorCode, errorMessage, isEnumerable, type Exports } from "../../shared/values.js";
import { explainEncoding } from "../node/format.js";
import { CYCLE, loadOutsideCycles, plainlyRequiresRunning } from "./cycles.js";
import { recordFailure, recordLoaded, stateFor, type RequireState } from "./states.js";
import { hasOwnRequire, isRunning, loader, type Location, type Requirer } from "./locate.js";

/** `require` of an ES module adds an enumerable `__esModule`, which is not one of its exports. */
function withoutEsModuleFlag(exports: Exports): Exports {
  const hasFlag = !Object.isExtensible(exports) && isEnumerable(exports, "__esModule");
  if (!hasFlag) return exports;
  const names = Object.keys(exports).filter((name) => name !== "__esModule");
  return viewOf(exports, names);
}

/** Whether Node refused this import for a cycle, and not some `require` in the module's own code. */
function isRefusedAsRunning(error: unknown, { module }: Requirer): boolean {
  const from = /^Cannot require\(\).*\(from (.*?)\)( |$)/.exec(errorMessage(error))?.[1] ?? module.filename;
  return errorCode(error) === "ERR_REQUIRE_CYCLE_MODULE" && from === module.filename;
}

/** @param cyclic The compiler saw that the module imports the importer, which will call `finished`. */
export function requireLater(
  requirer: Requirer,
  specifier: string,
  location: Location,
  cyclic?: boolean,
): DeferredImport {
  const label = labelOf(specifier, requirer.name);
  let given: unknown;
  const require = (): unknown => given ?? requirer.load(specifier);
  // A module that has run is required now, to compare it. Its first use need not ask again.
  const state = stateFor(requirer, location, () => (isRunning(location) ? require() : (given = require())));
  const load = (asOrdinary?: boolean): Exports | undefined => {
    if (!asOrdinary && isRunning(location)) return undefined;
    const mayCycle = !asOrdinary && state.suspectedCycles;
    if (mayCycle && !hasOwnRequire(requirer) && plainlyRequiresRunning(location)) return undefined;
    try {
      const exports = Object(mayCycle ? loadOutsideCycles(require, requirer.module) : require()) as Exports;
      if (!given || !state.holdsFor) recordLoaded(state, location, exports);
      return withoutEsModuleFlag(exports);
    } catch (error) {
      if (error === CYCLE || isRefusedAsRunning(error, requirer)) return undefined;
      recordFailure(state, location, requirer);
      throw explainEncoding(error, location.key, label);
    }
  };
  // A bundle keeps what is left of a module that threw, so there the cycle cannot be put to the test.
  if (loader === "bundle") return deferWithState(state, label, load, cyclic);
  if (cyclic) state.suspectedCycles = (state.suspectedCycles ?? 0) + 1;
  return deferWithState(state, label, load);
}

export function finished(deferred: DeferredImport): void {
  const state: RequireState = deferred.state;
  if (state.suspectedCycles) state.suspectedCycles--;
  finishedInBundle(deferred);
}

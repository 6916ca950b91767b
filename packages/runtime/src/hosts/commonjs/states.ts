// CommonJS has no lasting identity for a module: tests stub it, mock it and drop it from the cache.
// So importers share a deferred module's state only for as long as `require` gives them the same thing.
import { registry, type DeferredState } from "../../shared/registry.js";
import { unlessThrows, type Exports } from "../../shared/values.js";
import { fs } from "../node/builtins.js";
import { hasOwnRequire, loader, type Location, type Requirer } from "./locate.js";

export interface RequireState extends DeferredState {
  /** Whether this state is also valid for another importer, given that importer's `require`. */
  holdsFor?: (load: () => unknown) => boolean;
  /** How many importers are running that the compiler saw in a cycle with the module. */
  suspectedCycles?: number;
}

/** Jest loads this file again after `jest.resetModules()`, and each bundle has modules of its own. */
const ownStates = new Map<string, RequireState>();

export function stateFor(requirer: Requirer, { key }: Location, load: () => unknown): RequireState {
  if (hasOwnRequire(requirer)) return { running: 0 };
  const states: Map<string, RequireState> = loader === "node" ? registry().deferred : ownStates;
  let state = states.get(key);
  if (!state || state.holdsFor?.(load) === false) states.set(key, (state = { running: 0 }));
  return state;
}

/** Babel's interop gives each importer its own copy of plain CommonJS exports. */
function isSameModule(one: Exports, other: Exports): boolean {
  return one === other || (!one.__esModule && "default" in one && one.default === other.default);
}

export function recordLoaded(state: RequireState, { filename }: Location, exports: Exports): void {
  if (filename === undefined) return;
  const cached = require.cache[filename];
  state.holdsFor = (load) => {
    // While it is cached, loading it again evaluates nothing.
    const isCached = !!cached && require.cache[filename] === cached;
    return isCached && !!unlessThrows(() => isSameModule(exports, Object(load()) as Exports));
  };
}

/** A module that threw is not in the cache, so its error goes when the importer does, or when its file changes. */
export function recordFailure(state: RequireState, { filename }: Location, { module }: Requirer): void {
  if (filename === undefined) return;
  const look = (): unknown[] => [
    require.cache[module.filename ?? ""],
    fs().statSync(filename, { throwIfNoEntry: false })?.mtimeMs,
  ];
  const then = look();
  state.holdsFor = () => look().every((now, index) => now === then[index]);
}

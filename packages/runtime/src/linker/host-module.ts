import type { SyncLoader, Target } from "../platform/platform.js";
import { interop } from "../defer/interop.js";
import { getOrCreate, unlessThrows, type Exports } from "../shared/values.js";
import type { RequestDefinition, LoadStrategy } from "./definition.js";
import { evaluateModuleSync } from "./evaluate.js";
import { createModule, type Linker, type Module } from "./module.js";
import { warn } from "../shared/warn.js";

/** A module that the host has already evaluated. */
export function loadedHostModule(linker: Linker, { specifier, id }: RequestDefinition, loaded: Exports): Module {
  // Bundlers make a new, extensible namespace for each import of JSON or CommonJS.
  const twin = id === undefined || !Object.isExtensible(loaded) ? undefined : linker.bundledModules.get(id);
  if (twin && "default" in loaded && Object.is(twin.host?.namespace().default, loaded.default)) return twin;

  return getOrCreate(linker.byValue, loaded, () => {
    // webpack hands over a CommonJS module's bare exports.
    const namespace = Symbol.toStringTag in loaded || "default" in loaded ? loaded : interop(loaded);
    const module = createModule(linker, `"${specifier}"`, () => undefined);
    if (id !== undefined) linker.bundledModules.set(id, module);
    module.status = "evaluated";
    module.host = { has: (exported) => exported in namespace, namespace: () => namespace };
    return module;
  });
}

/** A module that Node links, and evaluates when the linker reaches it. */
export function lazyHostModule(linker: Linker, loader: SyncLoader, target: Target, { load }: LoadStrategy): Module {
  const { url, label } = target;
  const refusal = loader.link(target);
  let namespace: Exports | undefined;
  let failure: { error: unknown } | undefined;

  const adopt = (evaluated: Exports): void => {
    namespace = evaluated;
    if (!linker.byValue.has(evaluated)) linker.byValue.set(evaluated, module);
    for (const name of module.localExports.keys()) {
      if (!(name in evaluated))
        throw new SyntaxError(`The module ${label} does not provide an export named '${name}'.`);
    }
    module.afterExecute?.forEach((callback) => callback());
  };
  const importNatively = async (): Promise<void> => adopt((await loader.import(target, load)) as Exports);
  const evaluateNow = (): void => {
    if (failure) throw failure.error;
    if (namespace) return;
    const outcome = loader.evaluate(target);
    if (outcome.refusal) throw new TypeError(`Cannot evaluate the import ${label}: ${outcome.refusal.reason}.`);
    adopt(outcome.exports);
  };

  // What can never be evaluated synchronously cannot be deferred, just as if it had top-level await.
  const isAsync = refusal?.kind === "async" || refusal?.kind === "unsupported";
  const module = createModule(linker, url, () => (module.hasTLA ? importNatively() : evaluateNow()), isAsync);
  module.host = {
    url,
    has(name) {
      if (namespace) return name in namespace;
      return !!(module.host?.preload || unlessThrows(() => (loader.link(target, [name]), true)));
    },
    namespace() {
      if (!namespace) evaluateModuleSync(module);
      return namespace as Exports;
    },
  };
  if (refusal && refusal.kind !== "async" && refusal.kind !== "running") {
    let loading: Promise<void> | undefined;
    const preload = async (): Promise<void> => {
      try {
        await importNatively();
      } catch (error) {
        failure = { error };
      }
      module.hasTLA = false;
    };
    linker.hasPreloads = true;
    module.host.preload = (deferredBy) => {
      if (deferredBy && isAsync && !loading)
        warn(`${label} is evaluated early, though ${deferredBy} defers it: ${refusal.reason}.`);
      return (loading ??= preload());
    };
  }
  return module;
}

import { exactTypeOf, kindOfURL, optionsFor } from "../attributes.js";
import { stillRunning } from "../deferred-module.js";
import { nativeImport } from "../dynamic-import.js";
import type { SyncLoader } from "../hosts/platform.js";
import { interop } from "../interop.js";
import { getOrCreate, type Exports } from "../values.js";
import type { RequestDefinition } from "./definition.js";
import { evaluateModuleSync } from "./evaluate.js";
import { createModule, type Linker, type Module } from "./module.js";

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
    module.ranAtLoad = linker.hasLoadedHostModules = true;
    module.host = { has: (exported) => exported in namespace, namespace: () => namespace };
    return module;
  });
}

/** A module that Node has linked, and evaluates when the linker reaches it. */
export function lazyHostModule(linker: Linker, loader: SyncLoader, url: string, label: string): Module {
  const isAsync = loader.link(url, label) === "async";
  let namespace: Exports | undefined;

  const adopt = (evaluated: Exports | undefined): void => {
    if (!evaluated) throw stillRunning(label);
    namespace = evaluated;
    if (!linker.byValue.has(evaluated)) linker.byValue.set(evaluated, module);
    for (const name of module.localExports.keys()) {
      if (!(name in evaluated))
        throw new SyntaxError(`The module ${label} does not provide an export named '${name}'.`);
    }
    module.afterExecute?.forEach((callback) => callback());
  };
  const execute = isAsync
    ? async () => adopt((await nativeImport(url, optionsFor(exactTypeOf(kindOfURL(url))))) as Exports)
    : () => adopt(loader.evaluate(url, label));

  const module = createModule(linker, url, execute, isAsync);
  module.host = {
    url,
    has(name) {
      if (namespace) return name in namespace;
      try {
        loader.link(url, label, [name]);
        return true;
      } catch {
        return false;
      }
    },
    namespace() {
      if (!namespace) evaluateModuleSync(module);
      return namespace as Exports;
    },
  };
  return module;
}

import { platform } from "#platform";
import { labelOf } from "../import-call/attributes.js";
import { installHook } from "../source/hook.js";
import type { ModuleDefinition } from "./definition.js";
import { continueDynamicImport } from "./import-call.js";
import { instantiate } from "./instantiate.js";
import { link } from "./link.js";
import type { CreatedRecord } from "./load-module.js";
import { loadSource } from "./load-source.js";
import { loadRequestedModules } from "./load.js";
import { resolve } from "./locate.js";
import { linkerOf, type Module } from "./module.js";
import { getModuleNamespace } from "./namespace.js";
import { runSteps } from "./recursion.js";
import { isPathOrURL, keyOfId } from "../shared/module-key.js";
import { createSource } from "../source/module-source.js";
import { sourceRecordOf } from "../shared/source-record.js";
import { registry, type Realm, type StartWorker } from "../shared/registry.js";
import { getOrCreate } from "../shared/values.js";

export interface SourceText {
  id: string;
  /** Returns an expression whose value is the module's definition. Throws the text's syntax error. */
  compile(): string;
  startWorker?: StartWorker;
}

function instantiateText(realm: Realm, key: string, { id, compile }: SourceText): Module {
  let code: string;
  try {
    code = compile();
  } catch (error) {
    throw (error as Error).name === "SyntaxError" ? new realm.SyntaxError((error as Error).message) : error;
  }
  // An indirect eval, in the importer's realm: the text sees that realm's globals and nothing of this file.
  const definition = (0, realm.eval)(code) as ModuleDefinition;
  const importMeta = Object.assign(Object.create(null) as object, {
    url: id,
    resolve: (specifier: string): string =>
      isPathOrURL(specifier) ? new URL(specifier, key).href : resolve(module, specifier, labelOf(specifier, id)),
  });
  const module = instantiate(linkerOf(realm), { ...definition, meta: { url: key } }, importMeta);
  return module;
}

function createdSource(key: string, text: SourceText): object {
  const nameIn = (realm: Realm): object => {
    installHook(realm);
    return getOrCreate(registry(realm).created, key, () => source);
  };
  const moduleIn = (realm: Realm): Module => {
    // From here on the id names this source in that realm too, unless it has its own.
    const own = nameIn(realm);
    if (own !== source) return (sourceRecordOf(own) as CreatedRecord).moduleIn(realm);
    return getOrCreate(linkerOf(realm).byValue, source, () => instantiateText(realm, key, text));
  };
  const record: CreatedRecord = {
    moduleIn,
    import: async (realm) => await continueDynamicImport(moduleIn(realm), "evaluation"),
    defer: async (realm) => await continueDynamicImport(moduleIn(realm), "defer"),
    deferNow(realm) {
      const module = moduleIn(realm);
      const loading = loadRequestedModules(module).next();
      if (loading.done) link(module);
      if (!loading.done || (module.reachesTLA && module.status !== "evaluated")) {
        throw new TypeError(`The created source ${text.id} has to be waited for. Import it with import.defer().`);
      }
      return getModuleNamespace(module, "defer");
    },
    startWorker: text.startWorker,
  };
  const source = createSource(record);
  return nameIn(globalThis);
}

/** The source of a file that was loaded before anything was created with its id. */
function sourceOfLoadedFile(key: string): object | undefined {
  if (!platform.loader?.hasLoaded(key)) return undefined;
  const referrer = { linker: linkerOf(globalThis), name: key };
  return runSteps(loadSource(referrer, { specifier: key })) as object;
}

/** One source for each id, whether text or a file came first. */
export function sourceFromText(text: SourceText): object {
  const key = keyOfId(text.id);
  const { sources, created } = registry();
  return created.get(key) ?? getOrCreate(sources, key, () => sourceOfLoadedFile(key) ?? createdSource(key, text));
}

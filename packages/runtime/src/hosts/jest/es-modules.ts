// Jest's ES module mode has no synchronous import, and only the importer's own import() knows of its mocks.
import { checkHasSource, findCreatedSource, kindOfURL, labelOf } from "../../import-call/attributes.js";
import { deferWithState, namespace, type DeferredImport } from "../../defer/deferred-module.js";
import { importWithType, type NativeImport } from "../../import-call/dynamic-import.js";
import { createImportCall, type CallingConvention } from "../../import-call/factory.js";
import { createSource } from "../../source/module-source.js";
import { getOrCreate, type Exports } from "../../shared/values.js";
import { ifInitialised } from "../node/files.js";
import { locate, type Resolver } from "../node/resolve.js";
import { loadWasm } from "../node/wasm.js";
import type { DeferredState } from "../../shared/registry.js";

// Not in the realm's registry: after `jest.resetModules()` the modules are new ones, and so is this file.
const states = new WeakMap<object, DeferredState>();
const sources = new Map<string, object>();

/** Defers nothing, but gives a module that Jest has imported its deferred namespace. */
export function defer({ url }: Resolver, specifier: string, imported: Exports): DeferredImport {
  const state = getOrCreate(states, imported, () => ({ running: 0 }));
  return deferWithState(state, labelOf(specifier, url), () => ifInitialised(imported));
}

async function importAsDeferred(meta: Resolver, load: NativeImport, specifier: string, type?: string): Promise<object> {
  return namespace(defer(meta, specifier, (await importWithType(load, specifier, type)) as Exports));
}

export function source(meta: Resolver, load: NativeImport, specifier: string, type?: string): object {
  const label = labelOf(specifier, meta.url);
  const created = findCreatedSource({ specifier, type, label }, meta.url);
  if (created) return created;
  const { url } = locate(meta, specifier, label);
  checkHasSource(kindOfURL(url), type, label);
  if (kindOfURL(url) === "wasm") return loadWasm(url, label);
  return getOrCreate(sources, url, () =>
    createSource({
      import: () => load(specifier),
      defer: () => importAsDeferred(meta, load, specifier),
      startWorker: url.startsWith("node:") ? undefined : (Worker, options) => new Worker(new URL(url), options),
    }),
  );
}

const BY_META: CallingConvention<[Resolver, NativeImport]> = {
  contextLength: 2,
  importerOf: ({ url }) => ({ name: url, url }),
};

export const importDefer = createImportCall("defer", BY_META, ({ specifier, type }, [meta, load]) =>
  importAsDeferred(meta, load, specifier, type),
);

export const importSource = createImportCall("source", BY_META, ({ specifier, type }, [meta, load]) =>
  source(meta, load, specifier, type),
);

export const dynamicImport = createImportCall("evaluation", BY_META, ({ specifier, type }, [, load]) =>
  importWithType(load, specifier, type),
);

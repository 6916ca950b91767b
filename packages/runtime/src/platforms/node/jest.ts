// Jest's ES module mode has no synchronous import, and only the importer's own import() knows of its mocks.
import { checkHasSource, kindOfURL, labelOf } from "../../import-call/attributes.js";
import { deferWithState, namespace, type DeferredImport } from "../../defer/deferred-module.js";
import { evaluateImportCall, importWithType, type NativeImport } from "../../import-call/dynamic-import.js";
import { createdSourceAt } from "../../shared/module-key.js";
import { createSource } from "../../source/module-source.js";
import { getOrCreate, type Exports } from "../../shared/values.js";
import { ifInitialised } from "./import/files.js";
import { locate, type Resolver } from "./import/resolve.js";
import { loadWasm } from "./wasm.js";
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
  const created = createdSourceAt(specifier, meta.url);
  const url = created ? "" : locate(meta, specifier, label).url;
  checkHasSource(kindOfURL(url), type, label);
  if (created) return created;
  if (kindOfURL(url) === "wasm") return loadWasm(url, label);
  return getOrCreate(sources, url, () =>
    createSource({
      import: () => load(specifier),
      defer: () => importAsDeferred(meta, load, specifier),
      startWorker: url.startsWith("node:") ? undefined : (Worker, options) => new Worker(new URL(url), options),
    }),
  );
}

export function importDefer(
  meta: Resolver,
  load: NativeImport,
  specifier: unknown,
  options?: unknown,
): Promise<object> {
  return evaluateImportCall("defer", { name: meta.url, url: meta.url }, specifier, options, (name, type) =>
    importAsDeferred(meta, load, name, type),
  );
}

export function importSource(
  meta: Resolver,
  load: NativeImport,
  specifier: unknown,
  options?: unknown,
): Promise<object> {
  return evaluateImportCall("source", { name: meta.url, url: meta.url }, specifier, options, (name, type) =>
    source(meta, load, name, type),
  );
}

export function dynamicImport(
  meta: Resolver,
  load: NativeImport,
  specifier: unknown,
  options?: unknown,
): Promise<object> {
  return evaluateImportCall("evaluation", { name: meta.url, url: meta.url }, specifier, options, (name, type) =>
    importWithType(load, name, type),
  );
}

import { platform } from "#platform";
import type { ModuleDefinition } from "../linker/definition.js";
import { instantiate } from "../linker/instantiate.js";
import { compiledModuleOf, entryOf } from "../linker/load-module.js";
import { linkerOf, type Module } from "../linker/module.js";
import { shared } from "../registry.js";
import type { WorkerScript } from "../worker.js";
import { entryImporters } from "./entry-importers.js";

/** What the host has loaded, and no compiled module has yet been seen to import. */
interface Loading {
  unclaimed: Set<Module>;
  cancelReport?: () => void;
}

export function loading(): Loading {
  return shared<Loading>("loading.1", globalThis, () => ({ unclaimed: new Set() }));
}

function neverRuns({ name }: Module): string {
  return (
    `${name} was compiled with { mode: "exact" } and loaded by code that was not, so it does not run. ` +
    "Add it to the plugin's `entries`, or import it from a compiled module."
  );
}

export function claim(module: Module): void {
  const state = loading();
  if (!state.unclaimed.delete(module) || state.unclaimed.size > 0) return;
  state.cancelReport?.();
  state.cancelReport = undefined;
}

export function awaitClaim(module: Module): void {
  const state = loading();
  state.unclaimed.add(module);
  // A warning, since an importer may only be late, or may have failed for a reason of its own.
  state.cancelReport ??= platform.afterLoading(() => {
    state.cancelReport = undefined;
    for (const stray of state.unclaimed) platform.warn(neverRuns(stray));
    state.unclaimed.clear();
  });
}

export function claimDependencies(module: Module): void {
  for (const request of module.requests) {
    const imported = request.module && (compiledModuleOf(module.linker, request.module) ?? entryOf(module, request));
    if (!imported || imported === module) continue;
    claim(imported);
    if (request.announced) entryImporters().loading = false;
  }
}

/** Registers a non-entry. Returns what stands for each of its exports, to code that was not compiled. */
function define(definition: ModuleDefinition): () => never {
  const module = instantiate(linkerOf(globalThis), definition);
  awaitClaim(module);
  claimDependencies(module);
  function notAnEntry(): never {
    throw new Error(neverRuns(module));
  }
  module.linker.byValue.set(notAnEntry, module);
  return notAnEntry;
}

/**
 * Non-entries reach the runtime through a global, not an import: it saves resolving
 * a package for each of them, and a worker has no import map to resolve it with.
 */
export function install(bootstrap: () => WorkerScript): void {
  shared("define", globalThis, () => define);
  const linker = linkerOf(globalThis);
  linker.onClaim ??= claim;
  linker.workerFor ??= (url) => (Worker, options) => platform.startWorker(Worker, bootstrap(), url(), options);
}

import { platform } from "#platform";
import { warn } from "../shared/warn.js";
import type { ModuleDefinition } from "../linker/definition.js";
import { instantiate } from "../linker/instantiate.js";
import { compiledModuleOf, entryOf } from "../linker/load-module.js";
import { linkerOf, type Module } from "../linker/module.js";
import { shared } from "../shared/registry.js";
import type { WorkerScript } from "../source/worker.js";
import { entryImporters } from "./entry-importers.js";
import { loadChunk } from "./stalled-chunks.js";

/** What the host has loaded, and no compiled module has yet been seen to import. */
interface Loading {
  unclaimed: Set<Module>;
  cancelReport?: () => void;
}

/** How long to wait until the host has surely stopped loading. */
const LOADING_TIME_MS = 3000;

let found: Loading | undefined;

export function loading(): Loading {
  return (found ??= shared<Loading>("loading.1", globalThis, () => ({ unclaimed: new Set() })));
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
  state.cancelReport ??= platform.setBackgroundTimeout(() => {
    state.cancelReport = undefined;
    for (const stray of state.unclaimed) warn(neverRuns(stray));
    state.unclaimed.clear();
  }, LOADING_TIME_MS);
}

export function claimDependencies(module: Module): void {
  for (const request of module.requests) {
    const imported = request.module && (compiledModuleOf(module.linker, request.module) ?? entryOf(module, request));
    if (!imported || imported === module) continue;
    claim(imported);
    if (request.announced) entryImporters().loading = false;
  }
}

/** What a module that is no entry exports under each of its names: a function that says why it has not run. */
type StandIn = () => never;

function defineRecord(standIn: StandIn, definition: ModuleDefinition): void {
  const module = instantiate(linkerOf(globalThis), definition);
  awaitClaim(module);
  claimDependencies(module);
  module.linker.byValue.set(standIn, module);
}

/** Non-entries push their records here. It is an array of them until the runtime takes it over. */
interface RecordQueue extends Array<[StandIn, ModuleDefinition]> {
  taken?: boolean;
}

/**
 * Non-entries reach the runtime through a global, not an import: it saves resolving
 * a package for each of them, and a worker has no import map to resolve it with.
 */
export function install(bootstrap: () => WorkerScript): void {
  const linker = linkerOf(globalThis);
  linker.onClaim ??= claim;
  linker.loadChunk ??= loadChunk;
  linker.workerFor ??= (url) => (Worker, options) => platform.startWorker(Worker, bootstrap(), url(), options);

  const holder = globalThis as unknown as Record<symbol, RecordQueue | undefined>;
  const queue = (holder[Symbol.for("phase-imports.records")] ??= []);
  if (queue.taken) return;
  queue.taken = true;
  queue.push = (record) => (defineRecord(...record), 0);
  // A bundler may put a shared chunk ahead of the one that holds the runtime.
  for (const record of queue.splice(0)) queue.push(record);
}

import { exactTypeOf, kindOfURL, optionsFor } from "../../attributes.js";
import { deferModule, namespace, type DeferredImport } from "../../deferred-module.js";
import { nativeImport } from "../../dynamic-import.js";
import { createSource } from "../../module-source.js";
import { registry } from "../../registry.js";
import { getOrCreate, type Exports } from "../../values.js";
import { evaluate, link } from "./sync-import.js";

export function deferFile(url: string, label: string): DeferredImport {
  return deferModule(registry().deferred, url, label, () => evaluate(url, label));
}

export function ifInitialised(imported: Exports): Exports | undefined {
  try {
    Object.keys(imported);
    return imported;
  } catch {
    // An export is in its dead zone.
    return undefined;
  }
}

/** Defers nothing, but gives a module that had to be imported its deferred namespace. */
export function deferImported(url: string, label: string, imported: Exports, cyclic?: boolean): DeferredImport {
  return deferModule(registry().deferred, url, label, () => ifInitialised(imported), cyclic);
}

function importFile(url: string): Promise<object> {
  return nativeImport(url, optionsFor(exactTypeOf(kindOfURL(url))));
}

export async function importAsDeferred(url: string, label: string): Promise<Exports> {
  return namespace(deferImported(url, label, (await importFile(url)) as Exports));
}

/** Node keeps a module for each attempt to link, so a loop must not make one each time. */
const linked = new Map<string, Exports>();

/** `import.defer()` of a file that the compiler has not scanned. */
export async function linkAndDefer(url: string, label: string): Promise<Exports> {
  const deferred = linked.get(url) ?? (await linkOrImport(url, label));
  linked.set(url, deferred);
  return deferred;
}

async function linkOrImport(url: string, label: string): Promise<Exports> {
  // Lets the caller go on first, as a native import call would.
  await undefined;
  if (link(url, label) === "sync") return namespace(deferFile(url, label));
  process.emitWarning(
    `The deferred import ${label} is evaluated now: Node cannot put off a module that has top-level await in or ` +
      'under it, or that it is still loading. Use { mode: "exact" } to defer all but the async modules.',
    "PhaseImportsWarning",
  );
  return await importAsDeferred(url, label);
}

export function fileSource(url: string, label: string): object {
  return getOrCreate(registry().sources, url, () =>
    createSource({
      import: () => importFile(url),
      defer: () => linkAndDefer(url, label),
      startWorker: url.startsWith("node:") ? undefined : (Worker, options) => new Worker(new URL(url), options),
    }),
  );
}

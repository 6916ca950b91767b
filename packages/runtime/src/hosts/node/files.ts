import { deferModule, namespace, type DeferredImport } from "../../defer/deferred-module.js";
import { createSource } from "../../source/module-source.js";
import { registry } from "../../shared/registry.js";
import { getOrCreate, unlessThrows, type Exports } from "../../shared/values.js";
import { watchFirstUse } from "./first-use.js";
import type { Target } from "../../platform/platform.js";
import { adviceOnAwait } from "./refusals.js";
import { evaluate, importAsynchronously, link } from "./sync-import.js";

/** By URL, so that Node is asked once for each module, however many import it. */
const evaluated = new Map<string, Exports>();

/** Gives the namespace, or why it is not ready yet. */
function evaluateDeferred(target: Target, asOrdinary?: boolean): Exports | string {
  const known = evaluated.get(target.url);
  if (known) return known;
  const { exports, refusal } = evaluate({ ...target, allowsCycles: asOrdinary });
  if (exports) {
    evaluated.set(target.url, exports);
    return exports;
  }
  const { kind, reason } = refusal;
  if (kind === "running" || kind === "loading") return reason;
  const advice = kind === "async" ? `, ${adviceOnAwait(target)}` : ", or load it with import()";
  throw new TypeError(`Cannot evaluate the deferred import ${target.label}: ${reason}${advice}.`);
}

export function deferFile(target: Target): DeferredImport {
  return deferModule(registry().deferred, target.url, target.label, (asOrdinary) =>
    evaluateDeferred(target, asOrdinary),
  );
}

export function deferredNamespaceOf(target: Target): Exports {
  return namespace(watchFirstUse(deferFile(target), target.importer, target.specifier));
}

export function ifInitialised(imported: Exports): Exports | undefined {
  // Listing throws while an export is in its dead zone.
  return unlessThrows(() => Object.keys(imported)) && imported;
}

/** Defers nothing, but gives a module that had to be imported its deferred namespace. */
export function deferImported({ url, label }: Target, imported: Exports, cyclic?: boolean): DeferredImport {
  return deferModule(registry().deferred, url, label, () => ifInitialised(imported), cyclic);
}

export async function importAsDeferred(target: Target): Promise<Exports> {
  return namespace(deferImported(target, (await importAsynchronously(target)) as Exports));
}

/** Node keeps a module for each attempt to link, so a loop must not make one each time. */
const linked = new Map<string, Exports>();

/** `import.defer()` of a file that may have to be waited for. */
export async function linkAndDefer(target: Target): Promise<Exports> {
  const deferred = linked.get(target.url) ?? (await linkOrImport(target));
  linked.set(target.url, deferred);
  return deferred;
}

async function linkOrImport(target: Target): Promise<Exports> {
  // Lets the caller go on first, as a native import call would.
  await undefined;
  const refusal = link(target);
  if (!refusal || refusal.kind === "running" || refusal.kind === "prefer-async") return deferredNamespaceOf(target);
  const isExact = Symbol.for("phase-imports.records") in globalThis;
  const advice =
    refusal.kind === "async" && !isExact ? '. Use { mode: "exact" } to defer all but the async modules' : "";
  process.emitWarning(
    `The deferred import ${target.label} is evaluated now: ${refusal.reason}${advice}.`,
    "PhaseImportsWarning",
  );
  return await importAsDeferred(target);
}

export function fileSource(target: Target): object {
  const { url } = target;
  return getOrCreate(registry().sources, url, () =>
    createSource({
      import: () => importAsynchronously(target),
      defer: () => linkAndDefer(target),
      startWorker: url.startsWith("node:") ? undefined : (Worker, options) => new Worker(new URL(url), options),
    }),
  );
}

import { deferWithState, namespace, type DeferredImport } from "../defer/deferred-module.js";
import { interop } from "../defer/interop.js";
import { checkHasSource, checkType, kindOfPath, labelOf } from "../import-call/attributes.js";
import type { Phase } from "../import-call/dynamic-import.js";
import { createImportCall, inBundle } from "../import-call/factory.js";
import { shared, type DeferredState } from "../shared/registry.js";
import { getOrCreate } from "../shared/values.js";
import { createSource } from "../source/module-source.js";

/** The key is Metro's id for a file, or the path of a package's. */
type MetroImport = [specifier: string, key: string | number, require: () => unknown];

interface Hot {
  dispose(callback: () => void): void;
}

interface ErrorUtils {
  reportFatalError(error: unknown): void;
}

/** A bundle may hold this file twice, as an ES module and as CommonJS. */
const tables = () =>
  shared("metro", globalThis, () => ({
    states: new Map<MetroImport[1], DeferredState>(),
    sources: new Map<MetroImport[1], object>(),
  }));

/** Metro remembers errors itself, and forgets them after a hot update. */
function newState(): DeferredState {
  return Object.defineProperty({ running: 0 }, "failure", { set: () => undefined });
}

/** Once the app has started, Metro reports a module's error as fatal, and its `require` returns undefined. */
function requireOrThrow(require: () => unknown): unknown {
  const reporter = (globalThis as { ErrorUtils?: ErrorUtils }).ErrorUtils;
  if (!reporter) return require();
  const { reportFatalError } = reporter;
  const errors: unknown[] = [];
  reporter.reportFatalError = (error) => void errors.push(error);
  try {
    const exports = require();
    if (errors.length > 0) throw errors[0];
    return exports;
  } finally {
    reporter.reportFatalError = reportFatalError;
  }
}

/** @param hot The importer's `module.hot`, which exists in development. */
export function defer([specifier, key, require]: MetroImport, importer: string, hot?: Hot): DeferredImport {
  const { states } = tables();
  // A namespace would go on showing the old module.
  hot?.dispose(() => states.clear());
  const state = getOrCreate(states, key, newState);
  return deferWithState(state, labelOf(specifier, importer), () => interop(requireOrThrow(require)));
}

async function importLater(target: MetroImport, importer: string): Promise<object> {
  // As a native import call would, lets the caller go on first.
  await undefined;
  return defer(target, importer).evaluate();
}

export function source(target: MetroImport, importer: string): object {
  return getOrCreate(tables().sources, target[1], () =>
    createSource({
      import: () => importLater(target, importer),
      defer: async () => namespace(defer(target, importer)),
      startWorker() {
        const label = labelOf(target[0], importer);
        throw new TypeError(`Cannot start a worker from ${label}: Metro builds no workers. Run it with import().`);
      },
    }),
  );
}

function metroImportCall(phase: Phase, load: (target: MetroImport, importer: string) => object) {
  return createImportCall(phase, inBundle<MetroImport[]>(), ({ specifier: request, type, label }, [targets, name]) => {
    const target = targets.find(([candidate]) => candidate === request);
    if (!target) {
      const message = `Cannot find the module ${label}: Metro bundles only what a string in the call names. Write it there.`;
      throw Object.assign(new Error(message), { code: "MODULE_NOT_FOUND" });
    }
    (phase === "source" ? checkHasSource : checkType)(kindOfPath(request), type, label);
    return load(target, name);
  });
}

export const importDefer = /* @__PURE__ */ metroImportCall("defer", (...request) => namespace(defer(...request)));
export const importSource = /* @__PURE__ */ metroImportCall("source", source);
export const dynamicImport = /* @__PURE__ */ metroImportCall("evaluation", importLater);

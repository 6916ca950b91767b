// Format 1: what host mode's CommonJS output calls, on Node, in Jest or in a later bundle.
import { checkHasSource, checkType, labelOf } from "../attributes.js";
import { adoptNamespace, namespace, resolveLater, type DeferredImport } from "../deferred-module.js";
import { evaluateImportCall, importWithType, type Importer, type NativeImport } from "../dynamic-import.js";
import { isInstalled } from "../hosts/node/installed.js";
import { requireLater } from "../hosts/node/require-later.js";
import { baseOf, checkTypeOf, hasOwnRequire, locate, type Requirer } from "../hosts/node/require.js";
import { loadWasm } from "../hosts/node/wasm.js";
import { createdSourceAt } from "../module-key.js";
import { createSource } from "../module-source.js";
import { sourceRecordOf } from "../source-record.js";
import { registry } from "../registry.js";
import { getOrCreate } from "../values.js";

export { namespace } from "../deferred-module.js";
export { finished } from "../hosts/node/require-later.js";
export { newWorker } from "../worker.js";

function importerOf(requirer: Requirer): Importer {
  return { name: requirer.name, url: registry().created.size > 0 ? baseOf(requirer) : undefined };
}

export function defer(
  requirer: Requirer,
  specifier: string,
  options: { type?: string; cyclic?: boolean; installed?: string } = {},
): DeferredImport {
  const label = labelOf(specifier, requirer.name);
  const created = sourceRecordOf(createdSourceAt(specifier, importerOf(requirer).url));
  if (created?.deferNow) {
    checkType("javascript", options.type, label);
    return adoptNamespace(created.deferNow(globalThis));
  }
  const { filename } = requirer.module;
  if (options.installed && filename && isInstalled(options.installed, filename)) {
    return resolveLater(() => defer(requirer, specifier, { type: options.type }));
  }
  const location = locate(requirer, specifier, label);
  checkTypeOf(location, specifier, options.type, label);
  return requireLater(requirer, specifier, location, options.cyclic);
}

export function source(requirer: Requirer, specifier: string, type?: string): object {
  const label = labelOf(specifier, requirer.name);
  const created = createdSourceAt(specifier, importerOf(requirer).url);
  if (created) {
    checkType("javascript", type, label);
    return created;
  }
  const location = locate(requirer, specifier, label);
  const { key, kind, filename } = location;
  checkHasSource(kind, type, label);
  if (kind === "wasm") {
    if (filename) return loadWasm(key, label);
    throw new Error(
      `Cannot import the source of ${label}: it is not a file here. To bundle it, compile through babel-loader.`,
    );
  }
  return getOrCreate(hasOwnRequire(requirer) ? new Map<string, object>() : registry().sources, key, () =>
    createSource({
      async import() {
        // As a native import call would, lets the caller go on first.
        await undefined;
        return requireLater(requirer, specifier, location).evaluate();
      },
      defer: async () => namespace(requireLater(requirer, specifier, location)),
      startWorker: filename === undefined ? undefined : (Worker, options) => new Worker(filename, options),
    }),
  );
}

export function importDefer(requirer: Requirer, specifier: unknown, options?: unknown): Promise<object> {
  return evaluateImportCall("defer", importerOf(requirer), specifier, options, (name, type) =>
    namespace(defer(requirer, name, { type })),
  );
}

export function importSource(requirer: Requirer, specifier: unknown, options?: unknown): Promise<object> {
  return evaluateImportCall("source", importerOf(requirer), specifier, options, (name, type) =>
    source(requirer, name, type),
  );
}

/** @param requirer Has `resolve` if Babel turns `import()` into `require`, which ignores attributes. */
export function dynamicImport(
  load: NativeImport,
  requirer: Requirer,
  specifier: unknown,
  options?: unknown,
): Promise<object> {
  return evaluateImportCall("evaluation", importerOf(requirer), specifier, options, (name, type, label) => {
    if (!requirer.resolve) return importWithType(load, name, type);
    if (type !== undefined) checkTypeOf(locate(requirer, name, label), name, type, label);
    return load(name);
  });
}

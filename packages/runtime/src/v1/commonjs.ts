// Format 1: what host mode's CommonJS output calls, on Node, in Jest or in a later bundle.
import { checkHasSource, checkType, labelOf } from "../attributes.js";
import { adoptNamespace, deferModule, namespace, resolveLater, type DeferredImport } from "../deferred-module.js";
import { evaluateImportCall, importWithType, type Importer, type NativeImport } from "../dynamic-import.js";
import { explainEncoding } from "../hosts/node/encoding.js";
import { isInstalled } from "../hosts/node/installed.js";
import { baseOf, deferredStates, isRunning, locate, type Location, type Requirer } from "../hosts/node/require.js";
import { loadWasm } from "../hosts/node/wasm.js";
import { viewOf } from "../interop.js";
import { createdSourceAt } from "../module-key.js";
import { createSource, sourceRecordOf } from "../module-source.js";
import { registry } from "../registry.js";
import { errorCode, getOrCreate, type Exports } from "../values.js";

export { finished, namespace } from "../deferred-module.js";
export { newWorker } from "../worker.js";

function importerOf(requirer: Requirer): Importer {
  return { name: requirer.name, url: registry().created.size > 0 ? baseOf(requirer) : undefined };
}

/** `require` of an ES module adds an enumerable `__esModule`, which is not one of its exports. */
function withoutMarker(exports: Exports): Exports {
  if (!Object.prototype.propertyIsEnumerable.call(exports, "__esModule")) return exports;
  return viewOf(
    exports,
    Object.keys(exports).filter((name) => name !== "__esModule"),
  );
}

function deferLocated(requirer: Requirer, specifier: string, location: Location, cyclic?: boolean): DeferredImport {
  const label = labelOf(specifier, requirer.name);
  const load = (): Exports | undefined => {
    if (isRunning(location)) return undefined;
    try {
      return withoutMarker(Object(requirer.load(specifier)) as Exports);
    } catch (error) {
      if (errorCode(error) === "ERR_REQUIRE_CYCLE_MODULE") return undefined;
      if (errorCode(error) !== "ERR_REQUIRE_ASYNC_MODULE") throw explainEncoding(error, location.key, label);
      throw new TypeError(
        `Cannot evaluate the deferred import ${label}: a module under it uses top-level await, which CommonJS ` +
          "cannot wait for. Compile to ES modules, or load it with import().",
        { cause: error },
      );
    }
  };
  return deferModule(deferredStates(), location.key, label, load, cyclic);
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
  checkType(location.kind, options.type, label);
  return deferLocated(requirer, specifier, location, options.cyclic);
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
  return getOrCreate(registry().sources, key, () =>
    createSource({
      async import() {
        // As a native import call would, lets the caller go on first.
        await undefined;
        return deferLocated(requirer, specifier, location).evaluate();
      },
      defer: async () => namespace(deferLocated(requirer, specifier, location)),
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
    if (type !== undefined) checkType(locate(requirer, name, label).kind, type, label);
    return load(name);
  });
}

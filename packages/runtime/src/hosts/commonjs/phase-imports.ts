import { checkHasSource, findCreatedSource, labelOf } from "../../import-call/attributes.js";
import { namespace, type DeferredImport } from "../../defer/deferred-module.js";
import { isEager } from "../../defer/eager.js";
import { asOrdinaryImport } from "../../defer/ordinary-import.js";
import { mustRunNow, watchForReset } from "../jest/postponed.js";
import type { JestModule } from "../jest/sandbox.js";
import { importWithType, type Importer, type NativeImport } from "../../import-call/dynamic-import.js";
import { createImportCall, type CallingConvention } from "../../import-call/factory.js";
import { deferUnresolved, type DeferOptions } from "../node/before-resolving.js";
import { requireLater } from "./later.js";
import { baseOf, checkTypeOf, hasOwnRequire, loader, locate, type Requirer } from "./locate.js";
import { watchFirstUse } from "../node/first-use.js";
import { loadWasm } from "../node/wasm.js";
import { createSource } from "../../source/module-source.js";
import { registry } from "../../shared/registry.js";
import { getOrCreate } from "../../shared/values.js";

function importerOf(requirer: Requirer): Importer {
  return { name: requirer.name, url: registry().created.size > 0 ? baseOf(requirer) : undefined };
}

export function defer(requirer: Requirer, specifier: string, options: DeferOptions = {}): DeferredImport {
  const importer = requirer.module.filename ?? requirer.name;
  const handle = watchFirstUse(createHandle(requirer, specifier, options), importer, specifier);
  if (loader === "jest") importsInJest.set(handle, [requirer.module as JestModule, specifier]);
  return handle;
}

const importsInJest = /* @__PURE__ */ new WeakMap<DeferredImport, [importer: JestModule, specifier: string]>();

/** For an import that the `defer` option has chosen. */
export function chosenByOption(...args: Parameters<typeof asOrdinaryImport>): DeferredImport {
  const handle = asOrdinaryImport(...args);
  const [importer, specifier = ""] = importsInJest.get(handle) ?? [];
  if (!importer) return handle;
  const [{ evaluate }, checkForReset] = [handle, watchForReset(importer)];
  if (
    isEager() ||
    mustRunNow(
      importer,
      () => handle.exports,
      () => specifier,
    )
  )
    return (void handle.exports, handle);
  return Object.assign(handle, { evaluate: () => (checkForReset(), evaluate()) });
}

function createHandle(requirer: Requirer, specifier: string, options: DeferOptions): DeferredImport {
  const label = labelOf(specifier, requirer.name);
  const { type, installed } = options;
  const { filename } = requirer.module;
  const request = { specifier, label, type, installed, filename, base: importerOf(requirer).url };
  const unresolved = deferUnresolved(request, () => createHandle(requirer, specifier, { type }));
  if (unresolved) return unresolved;

  const location = locate(requirer, specifier, label);
  checkTypeOf(location, specifier, type, label);
  return requireLater(requirer, specifier, location, options.cyclic);
}

export function source(requirer: Requirer, specifier: string, type?: string): object {
  const label = labelOf(specifier, requirer.name);
  const created = findCreatedSource({ specifier, type, label }, importerOf(requirer).url);
  if (created) return created;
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

const BY_REQUIRER: CallingConvention<[Requirer]> = { contextLength: 1, importerOf };

export const importDefer = /* @__PURE__ */ createImportCall("defer", BY_REQUIRER, ({ specifier, type }, [requirer]) =>
  namespace(defer(requirer, specifier, { type })),
);

export const importSource = /* @__PURE__ */ createImportCall("source", BY_REQUIRER, ({ specifier, type }, [requirer]) =>
  source(requirer, specifier, type),
);

/** The requirer has `resolve` if Babel turns `import()` into `require`, which ignores attributes. */
export const dynamicImport = /* @__PURE__ */ createImportCall<[NativeImport, Requirer]>(
  "evaluation",
  { contextLength: 2, importerOf: (_, requirer) => importerOf(requirer) },
  ({ specifier, type, label }, [load, requirer]) => {
    if (!requirer.resolve) return importWithType(load, specifier, type);
    if (type !== undefined) checkTypeOf(locate(requirer, specifier, label), specifier, type, label);
    return load(specifier);
  },
);

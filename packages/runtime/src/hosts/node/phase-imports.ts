import { checkHasSource, findCreatedSource, kindOfURL, labelOf } from "../../import-call/attributes.js";
import type { DeferredImport } from "../../defer/deferred-module.js";
import { importWithType, type Importer, type NativeImport } from "../../import-call/dynamic-import.js";
import { createImportCall, type CallingConvention } from "../../import-call/factory.js";
import { bundledAfterwards, runtimeIsBundled, BUNDLING_ADVICE } from "./bundled.js";
import { isEager } from "../../defer/eager.js";
import { isInJest } from "../jest/sandbox.js";
import { saveOriginalCompile, whyNoBridge } from "./bridge.js";
import { pathOf, urls } from "./builtins.js";
import { deferFile, deferImported, deferredNamespaceOf, fileSource, importAsDeferred, linkAndDefer } from "./files.js";
import { deferUnresolved, type DeferOptions } from "./before-resolving.js";
import { checkTypeOf, locate, resolverFor, type Resolver } from "./resolve.js";
import { link } from "./sync-import.js";
import type { Target } from "../../platform/platform.js";
import { watchFirstUse } from "./first-use.js";
import { loadWasm } from "./wasm.js";
import { isInWebpack } from "../../shared/in-webpack.js";
import { isRelative } from "../../shared/module-key.js";
import { errorCode, type Exports } from "../../shared/values.js";
import { isFirstWarning, warn } from "../../shared/warn.js";

/** A module's `import.meta`, or a script's `__filename`. */
type MetaOrFilename = Resolver | string;

interface Options extends DeferOptions {
  /** The scan found something wrong under the import, so have Node link it now. */
  link?: boolean;
  /** The scan found top-level await, so the module was imported. */
  imported?: Exports;
}

function resolverOf(referrer: MetaOrFilename): Resolver {
  return typeof referrer === "string" ? resolverFor(urls().pathToFileURL(referrer).href) : referrer;
}

function warnOnce(message: string): void {
  if (isFirstWarning("second instance")) warn(message);
}

/** `locate`, and a clear error or warning if the importer was compiled for Node but a bundler or test runner loads it. */
export function findTarget(resolver: Resolver, specifier: string, label: string, type?: string): Target {
  let target: Target;
  try {
    target = locate(resolver, specifier, label, type);
  } catch (error) {
    if (!resolver.url || (errorCode(error) && runtimeIsBundled())) throw bundledAfterwards(label, error);
    // A bundle that leaves the runtime out looks like any other file.
    if (errorCode(error) && isRelative(specifier))
      (error as Error).message += ` If the importer is a bundle: ${BUNDLING_ADVICE}`;
    throw error;
  }
  // webpack leaves `import.meta.url` pointing at the original file, so a missing module does not give it away.
  if (isInWebpack() && isRelative(specifier)) {
    warnOnce(
      `${label} is loaded from outside the bundle, with second instances of what it imports: ` +
        `this code was compiled for Node and bundled afterwards. ${BUNDLING_ADVICE}`,
    );
  } else if ("__vitest_worker__" in globalThis && "env" in resolver && !target.url.startsWith("node:")) {
    warnOnce(
      `${label} is loaded by Node and not by Vitest, so it is a second instance, and mocks do not apply. Test the ` +
        'source files, with the plugin "@phase-imports/babel-plugin-transform/vite" in Vitest\'s configuration.',
    );
  } else if (isInJest() && !whyNoBridge() && !target.url.startsWith("node:")) {
    warnOnce(
      `${label} is loaded by Node and not by Jest, so it is a second instance, and mocks do not apply. Upgrade to ` +
        "Jest 30, or have Jest take another build of this code (docs/guide/libraries.md).",
    );
  }
  return target;
}

export function defer(meta: Resolver, specifier: string, options: Options = {}): DeferredImport {
  return watchFirstUse(createHandle(meta, specifier, options), meta.url, specifier);
}

export function createHandle(meta: Resolver, specifier: string, options: Options): DeferredImport {
  const label = labelOf(specifier, meta.url);
  const { type, installed } = options;
  saveOriginalCompile();
  const filename = installed && meta.url?.startsWith("file:") ? pathOf(meta.url) : undefined;
  const request = { specifier, label, type, installed, filename, base: meta.url };
  const unresolved = deferUnresolved(request, () => createHandle(meta, specifier, { type }));
  if (unresolved) return unresolved;

  const target = findTarget(meta, specifier, label, type);
  if (options.imported) return deferImported(target, options.imported, options.cyclic);
  checkTypeOf(target);
  if (options.link) link(target);
  return deferFile(target);
}

export function source(referrer: MetaOrFilename, specifier: string, type?: string): object {
  const resolver = resolverOf(referrer);
  const label = labelOf(specifier, resolver.url);
  const created = findCreatedSource({ specifier, type, label }, resolver.url);
  if (created) return created;
  const target = findTarget(resolver, specifier, label);
  const kind = kindOfURL(target.url);
  checkHasSource(kind, type, label);
  return kind === "wasm" ? loadWasm(target.url, label) : fileSource(target);
}

function importerAt(referrer: MetaOrFilename | undefined): Importer {
  const url = typeof referrer === "object" ? referrer.url : referrer;
  return { name: url, url };
}

// Only a string needs Node's help, so a source can be imported in a bare `node:vm` context.
const BY_REFERRER: CallingConvention<[MetaOrFilename]> = { contextLength: 1, importerOf: importerAt };

/** The hint is what the compiler found under the import, if it could look: "sync" or "async". */
export const importDefer = /* @__PURE__ */ createImportCall(
  "defer",
  BY_REFERRER,
  ({ specifier, type, label, hint }, [referrer]) => {
    const target = findTarget(resolverOf(referrer), specifier, label, type);
    checkTypeOf(target);
    if (hint === "async" || isEager()) return importAsDeferred(target);
    return hint === "sync" && !whyNoBridge() ? deferredNamespaceOf(target) : linkAndDefer(target);
  },
);

export const importSource = /* @__PURE__ */ createImportCall("source", BY_REFERRER, ({ specifier, type }, [referrer]) =>
  source(referrer, specifier, type),
);

/** Touches no Node API, so that a file with nothing but a computed `import()` still runs anywhere. */
export const dynamicImport = /* @__PURE__ */ createImportCall<[load: NativeImport, url: string | undefined]>(
  "evaluation",
  { contextLength: 2, importerOf: (_, url) => importerAt(url) },
  ({ specifier, type }, [load]) => importWithType(load, specifier, type),
);

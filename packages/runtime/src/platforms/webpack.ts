import { platform } from "#platform";
import { checkHasSource, checkType, kindOfURL, type ModuleKind } from "../import-call/attributes.js";
import { deferModule, namespace, type DeferredImport } from "../defer/deferred-module.js";
import { evaluateImportCall, importWithType, nativeImport, type NativeImport } from "../import-call/dynamic-import.js";
import { createSource } from "../source/module-source.js";
import { getOrCreate, type Exports } from "../shared/values.js";
import { compileSync, wasmSource } from "../source/wasm.js";
import { locateWorker } from "../source/worker.js";
import type { DeferredState } from "../shared/registry.js";

// Not in the realm's registry: each bundle has its own instances of the modules.
const states = /* @__PURE__ */ new Map<string, DeferredState>();
const sources = /* @__PURE__ */ new Map<string, object>();

type Generated<Value> = () => Promise<{ default: Value }>;

/** The modules that an import call may name, by specifier. */
type Choices<Value> = [specifier: string, kind: ModuleKind, load: Generated<Value>][];

export function defer(key: string, label: string, load: () => Exports | undefined, cyclic?: boolean): DeferredImport {
  return deferModule(states, key, label, load, cyclic);
}

/** After a hot update, the module is a new one. */
export function forget(key: string): void {
  states.delete(key);
}

/**
 * Requiring an async module gives a promise. If its async dependencies are done
 * it has run all the same, and the outcome is on symbols of the promise.
 *
 * @returns undefined if it is still waiting, or is not such a promise.
 */
export function settled(required: Exports): Exports | undefined {
  if (!(required instanceof Promise)) return required;
  const read = (pattern: RegExp): unknown => {
    const symbol = Object.getOwnPropertySymbols(required).find(({ description }) => pattern.test(description ?? ""));
    return symbol && Reflect.get(required, symbol);
  };
  required.catch(() => undefined);
  const error = read(/pack error$/);
  if (error !== undefined) throw error;
  const exports = read(/pack exports$/) as Exports | undefined;
  try {
    return exports?.phaseImportsDone ? exports : undefined;
  } catch {
    return undefined;
  }
}

/** For a module under which the loader found nothing async. */
export function expectSync(required: Exports, label: string): Exports {
  if (required.then) throw new TypeError(`Deferred import ${label} is async. Load it with import().`);
  return required;
}

export function source(
  key: string,
  load: Generated<object>,
  loadDeferred: Generated<DeferredImport>,
  worker?: () => unknown,
): object {
  return getOrCreate(sources, key, () =>
    createSource({
      import: load,
      defer: async () => namespace((await loadDeferred()).default),
      startWorker:
        worker &&
        ((Worker, options) => {
          const { url, type } = locateWorker(worker);
          return new Worker(url, { ...options, type });
        }),
    }),
  );
}

export async function fetchWasm(url: string, label: string): Promise<WebAssembly.Module> {
  const release = platform.holdMessages();
  try {
    return await platform.loadWasm(url, label);
  } finally {
    release();
  }
}

export function inlineWasm(base64: string, label: string, file: string): WebAssembly.Module {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return wasmSource(compileSync(bytes, label, file), (specifier) => {
    throw new TypeError(
      `Cannot instantiate ${file}: its import "${specifier}" is not in the bundle. Use WebAssembly.instantiate.`,
    );
  });
}

function notBundled(specifier: string, label: string): Error {
  const message =
    `Cannot find module '${specifier}': the import ${label} is not in the bundle. Check that the file exists, and ` +
    "write the specifier as a string or a template such as `./dir/${name}.js`, so that the bundler can follow it.";
  return Object.assign(new Error(message), { code: "MODULE_NOT_FOUND" });
}

function find<Value>(choices: Choices<Value>, specifier: string): Choices<Value>[number] | undefined {
  return choices.find(([candidate]) => candidate === specifier);
}

export function importDefer(
  choices: Choices<DeferredImport>,
  name: string,
  specifier: unknown,
  options?: unknown,
): Promise<object> {
  return evaluateImportCall("defer", { name }, specifier, options, async (request, type, label) => {
    const choice = find(choices, request);
    if (!choice) throw notBundled(request, label);
    checkType(choice[1], type, label);
    return namespace((await choice[2]()).default);
  });
}

export function importSource(
  choices: Choices<object>,
  name: string,
  specifier: unknown,
  options?: unknown,
): Promise<object> {
  return evaluateImportCall("source", { name }, specifier, options, async (request, type, label) => {
    const choice = find(choices, request);
    const kind = choice?.[1] ?? (isURL(request) ? await platform.kindOf(request, type, label) : kindOfURL(request));
    checkHasSource(kind, type, label);
    if (choice) return (await choice[2]()).default;
    if (kind === "wasm" && isURL(request)) return await platform.loadWasm(request, label);
    throw notBundled(request, label);
  });
}

function isURL(specifier: string): boolean {
  return platform.loader ? /^(file|data):/.test(specifier) : /^(\/|[a-z]+:)/i.test(specifier);
}

/** @param choices Or the `import()` that the bundler was left to handle. */
export function dynamicImport(
  choices: Choices<unknown> | NativeImport,
  name: string,
  specifier: unknown,
  options?: unknown,
): Promise<object> {
  return evaluateImportCall("evaluation", { name }, specifier, options, (request, type, label) => {
    if (typeof choices === "function") return importWithType(choices, request, type);
    const choice = find(choices, request);
    if (choice) {
      checkType(choice[1], type, label);
      return choice[2]();
    }
    if (type === "any") return importWithType(nativeImport, request, type);
    throw notBundled(request, label);
  });
}

import { platform } from "#platform";
import { namespace, type DeferredImport } from "../../defer/deferred-module.js";
import type { StartWorker } from "../../shared/registry.js";
import { getOrCreate } from "../../shared/values.js";
import { createSource } from "../../source/module-source.js";
import { compileSync, wasmSource } from "../../source/wasm.js";
import { locateWorker } from "../../source/worker.js";

const sources = /* @__PURE__ */ new Map<string, object>();

export type Generated<Value> = () => Promise<{ default: Value }>;

export function sourceWith(
  key: string,
  load: () => Promise<object>,
  loadDeferred: Generated<DeferredImport>,
  startWorker?: StartWorker,
): object {
  return getOrCreate(sources, key, () =>
    createSource({ import: load, defer: async () => namespace((await loadDeferred()).default), startWorker }),
  );
}

/** @param worker Holds the `new Worker(new URL(...))` for which webpack has built a file. */
export function source(
  key: string,
  load: () => Promise<object>,
  loadDeferred: Generated<DeferredImport>,
  worker?: () => unknown,
): object {
  const startWorker: StartWorker = (Worker, options) => {
    const { url, type } = locateWorker(worker as () => unknown);
    return new Worker(url, { ...options, type });
  };
  return sourceWith(key, load, loadDeferred, worker && startWorker);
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
  return compiledWasm(compileSync(bytes, label, file), file);
}

export function compiledWasm(module: WebAssembly.Module, file: string): WebAssembly.Module {
  return wasmSource(module, (specifier) => {
    throw new TypeError(
      `Cannot instantiate ${file}: its import "${specifier}" is not in the bundle. Use WebAssembly.instantiate.`,
    );
  });
}

/** For a file that is inlined in each of its importers. */
export function sharedWasm(base64: string, id: string): object {
  return getOrCreate(sources, `${id} ${base64}`, () => inlineWasm(base64, `"${id}"`, id));
}

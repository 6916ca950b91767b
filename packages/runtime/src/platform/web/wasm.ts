import { importWithType, nativeImport } from "../../import-call/dynamic-import.js";
import { isRelative } from "../../shared/module-key.js";
import { shared } from "../../shared/registry.js";
import { getOrCreate } from "../../shared/values.js";
import { COMPILE_OPTIONS, notWasm, wasmSource, type WasmCompiler } from "../../source/wasm.js";
import { fetchOk } from "./fetch.js";

async function fetchSource(url: string, label: string): Promise<WebAssembly.Module> {
  const response = await fetchOk(url, label);
  const compiler = WebAssembly as unknown as WasmCompiler;
  let module: WebAssembly.Module;
  try {
    // Streaming insists on exactly this MIME type.
    module = await (compiler.compileStreaming && response.headers.get("content-type") === "application/wasm"
      ? compiler.compileStreaming(response, COMPILE_OPTIONS)
      : compiler.compile(await response.arrayBuffer(), COMPILE_OPTIONS));
  } catch (error) {
    throw notWasm(label, url, error);
  }
  return wasmSource(module, (specifier) =>
    importWithType(nativeImport, isRelative(specifier) ? new URL(specifier, url).href : specifier, "any"),
  );
}

export function loadWasm(location: string, label: string): Promise<WebAssembly.Module> {
  const url = new URL(location, globalThis.document?.baseURI ?? globalThis.location?.href).href;
  const fetched = shared("wasm", globalThis, () => new Map<string, Promise<WebAssembly.Module>>());
  return getOrCreate(fetched, url, async () => {
    try {
      return await fetchSource(url, label);
    } catch (error) {
      // The network may be back for the next import.
      fetched.delete(url);
      throw error;
    }
  });
}

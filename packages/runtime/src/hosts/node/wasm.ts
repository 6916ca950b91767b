import { kindOfURL } from "../../attributes.js";
import { importWithType, nativeImport } from "../../dynamic-import.js";
import { registry } from "../../registry.js";
import { errorCode, getOrCreate } from "../../values.js";
import { compileSync, wasmSource } from "../../wasm.js";
import { fs, urls } from "./builtins.js";
import { resolveExisting, resolverFor } from "./resolve.js";

function read(url: string): BufferSource {
  if (url.startsWith("data:")) return Buffer.from(url.slice(url.indexOf(",") + 1), "base64");
  return fs().readFileSync(urls().fileURLToPath(url));
}

async function importNatively(url: string): Promise<object | undefined> {
  if (kindOfURL(url) !== "wasm" || url.startsWith("data:")) return undefined;
  try {
    return await nativeImport(url);
  } catch (error) {
    // Node before 22.19 cannot import Wasm.
    if (errorCode(error) === "ERR_UNKNOWN_FILE_EXTENSION") return undefined;
    throw error;
  }
}

/** Synchronous, so that the importer does not become async, and so impossible to defer. */
export function loadWasm(url: string, label: string): WebAssembly.Module {
  return getOrCreate(registry().sources, url, () =>
    wasmSource(
      compileSync(read(url), label, url),
      (specifier) =>
        importWithType(nativeImport, resolveExisting(resolverFor(url), specifier, `"${specifier}" in ${url}`), "any"),
      () => importNatively(url),
    ),
  );
}

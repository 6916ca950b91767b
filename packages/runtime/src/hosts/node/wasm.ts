import { kindOfURL, labelOf } from "../../import-call/attributes.js";
import { nativeImport } from "../../import-call/dynamic-import.js";
import { registry } from "../../shared/registry.js";
import { errorCode, getOrCreate } from "../../shared/values.js";
import { compileSync, wasmSource } from "../../source/wasm.js";
import { readWatched } from "./builtins.js";
import { locate, resolverFor } from "./resolve.js";
import { importAsynchronously } from "./sync-import.js";

const read = (url: string): BufferSource =>
  url.startsWith("data:") ? Buffer.from(url.slice(url.indexOf(",") + 1), "base64") : readWatched(url);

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
      (specifier) => importAsynchronously(locate(resolverFor(url), specifier, labelOf(specifier, url), "any")),
      () => importNatively(url),
    ),
  );
}

import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import type { LoaderRun } from "./loader-run.js";
import { assertTypeMatches, importRuntime, quote } from "./text.js";

const WASM_MAGIC = "0061736d";

export async function sourceModule(bundler: LoaderRun, specifier: string, type: string | undefined): Promise<string> {
  const resolved = await bundler.resolve(specifier);
  const kind = bundler.kindOf(specifier, resolved);
  const label = bundler.label(specifier);
  assertTypeMatches(bundler, specifier, kind, type);

  if (kind === "json")
    throw new SyntaxError(`Cannot import the source of ${label}: a JSON module has none. Use an ordinary import.`);
  if (kind === "wasm") {
    if (!resolved?.path)
      throw new Error(`Cannot find the module ${label}. Correct the specifier, or install the package.`);
    // The request names only the Wasm file, so all importers share the module.
    return `export { default } from ${quote(bundler.request({ make: "wasm" }, resolved.resource))};`;
  }
  const thunks = [
    `() => import(${quote(specifier)})`,
    `() => import(${quote(bundler.request({ make: "ready", specifier }))})`,
    ...(resolved?.path ? [`() => new Worker(new URL(${quote(specifier)}, import.meta.url), { type: "module" })`] : []),
  ];
  return `${importRuntime(bundler)}\nexport default phase.source(${quote(bundler.keyOf(specifier, resolved))}, ${thunks.join(", ")});`;
}

/** Here the loader's resource is the Wasm file itself. */
export async function wasmModule(bundler: LoaderRun): Promise<string> {
  const { loader, importer: path } = bundler;
  loader.addDependency(path);
  const bytes = await readFile(path);
  const name = bundler.fromRoot(path);
  if (bytes.toString("hex", 0, 4) !== WASM_MAGIC) {
    throw new Error(
      `Cannot import the source of ${name}: it is not valid WebAssembly. Check that it is the compiled binary, not text.`,
    );
  }
  const runtime = importRuntime(bundler);
  const label = quote(`"${name}"`);
  if (!bundler.streamsWasm)
    return `${runtime}\nexport default phase.inlineWasm(${quote(bytes.toString("base64"))}, ${label}, ${quote(name)});`;

  const hash = createHash("sha256").update(bytes).update(name).digest("hex").slice(0, 16);
  const asset = `${basename(path, ".wasm").replace(/[^\w-]/g, "_")}.${hash}.wasm`;
  loader.emitFile(asset, bytes, undefined, { immutable: true, sourceFilename: name });
  return `${runtime}\nexport default await phase.fetchWasm(__webpack_public_path__ + ${quote(asset)}, ${label});`;
}

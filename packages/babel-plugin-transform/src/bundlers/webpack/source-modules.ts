import { createHash } from "node:crypto";
import { basename } from "node:path";
import type { LoaderRun } from "./loader-run.js";
import { findSource, kindOf, readWasm } from "../checks.js";
import { keyOf } from "../names.js";
import { quote } from "../quote.js";
import { importRuntime } from "./text.js";

export async function sourceModule(bundler: LoaderRun, specifier: string, type: string | undefined): Promise<string> {
  const resolved = await findSource(bundler, specifier, type);
  if (resolved?.path && kindOf(specifier, resolved) === "wasm") {
    // The request names only the Wasm file, so all importers share the module.
    return `export { default } from ${quote(bundler.request({ make: "wasm" }, resolved.resource))};`;
  }
  const thunks = [
    `() => import(${quote(specifier)})`,
    `() => import(${quote(bundler.request({ make: "ready", specifier }))})`,
    ...(resolved?.path ? [`() => new Worker(new URL(${quote(specifier)}, import.meta.url), { type: "module" })`] : []),
  ];
  return `${importRuntime(bundler)}\nexport default phase.source(${quote(keyOf(bundler, specifier, resolved))}, ${thunks.join(", ")});`;
}

/** Here the loader's resource is the Wasm file itself. */
export async function wasmModule(bundler: LoaderRun): Promise<string> {
  const { loader, importer: path } = bundler;
  const bytes = await readWasm(bundler, path);
  const name = bundler.fromRoot(path);
  const runtime = importRuntime(bundler);
  const label = quote(`"${name}"`);
  if (!bundler.streamsWasm)
    return `${runtime}\nexport default phase.inlineWasm(${quote(bytes.toString("base64"))}, ${label}, ${quote(name)});`;

  const hash = createHash("sha256").update(bytes).update(name).digest("hex").slice(0, 16);
  const asset = `${basename(path, ".wasm").replace(/[^\w-]/g, "_")}.${hash}.wasm`;
  loader.emitFile(asset, bytes, undefined, { immutable: true, sourceFilename: name });
  return `${runtime}\nexport default await phase.fetchWasm(__webpack_public_path__ + ${quote(asset)}, ${label});`;
}

import { readFile } from "node:fs/promises";
import type { Resolution } from "../graph/nodes.js";
import { kindOfPath, withoutQuery, type ModuleKind } from "../specifiers.js";
import type { Bundler } from "./bundler.js";

export function kindOf(specifier: string, resolved: Resolution): ModuleKind {
  return kindOfPath(resolved?.path ?? withoutQuery(specifier)) ?? "javascript";
}

export function assertTypeMatches(
  bundler: Bundler,
  specifier: string,
  kind: ModuleKind,
  type: string | undefined,
): void {
  if (type === "json" && kind !== "json") {
    throw new TypeError(
      `Cannot import ${bundler.label(specifier)} with type "json": it is not a JSON file. Remove the attribute.`,
    );
  }
}

/** What a source import names, if it has a source. */
export async function findSource(bundler: Bundler, specifier: string, type: string | undefined): Promise<Resolution> {
  const resolved = await bundler.resolve(specifier);
  const kind = kindOf(specifier, resolved);
  const label = bundler.label(specifier);
  assertTypeMatches(bundler, specifier, kind, type);
  if (kind === "json")
    throw new SyntaxError(`Cannot import the source of ${label}: a JSON module has none. Use an ordinary import.`);
  if (kind === "wasm" && !resolved?.path)
    throw new Error(`Cannot find the module ${label}. Correct the specifier, or install the package.`);
  return resolved;
}

const WASM_MAGIC = "0061736d";

export async function readWasm(bundler: Bundler, path: string): Promise<Buffer> {
  bundler.watch(path);
  const bytes = await readFile(path);
  if (bytes.toString("hex", 0, 4) === WASM_MAGIC) return bytes;
  throw new Error(
    `Cannot import the source of ${bundler.fromRoot(path)}: it is not valid WebAssembly. Check that it is the compiled binary, not text.`,
  );
}

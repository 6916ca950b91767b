import { readFileSync } from "node:fs";
import type { Resolution } from "../../scan/nodes.js";
import { kindOfPath, type Phase, relativePath, withoutQuery, type ModuleKind } from "../../specifiers.js";
import type { Bundler } from "./bundler.js";
import { labelOf } from "./labels.js";
import { mismatchWithKind } from "../../plan/module-types.js";

export function resolvedKind(specifier: string, resolved: Resolution): ModuleKind {
  return kindOfPath(resolved?.path ?? withoutQuery(specifier)) ?? "javascript";
}

/** The compiler's check again, now that the bundler has said which file it is. */
export function assertKindMatches(
  bundler: Bundler,
  { specifier, resolved, type }: { specifier: string; resolved: Resolution; type?: string },
  phase: Phase,
): void {
  const [label, kind] = [labelOf(bundler, specifier), resolvedKind(specifier, resolved)];
  const mismatch = mismatchWithKind(label, kind, phase, type);
  if (mismatch) throw new mismatch.Error(mismatch.message);
  if (phase === "source" && kind === "wasm" && !resolved?.path)
    throw new Error(`Cannot find the module ${label}. Correct the specifier, or install the package.`);
}

export function externalWasmError(bundler: Bundler, specifier: string): Error {
  return new Error(
    `Cannot import the source of ${labelOf(bundler, specifier)}: it is an external, and on the web only ES module output can ` +
      "wait for that. Bundle it, or fetch it with import.source(url).",
  );
}

const WASM_MAGIC = "0061736d";

export function readWasm(bundler: Bundler, path: string): Buffer {
  bundler.watch(path);
  const bytes = readFileSync(path);
  if (bytes.toString("hex", 0, 4) === WASM_MAGIC) return bytes;
  throw new Error(
    `Cannot import the source of ${relativePath(bundler.root, path)}: it is not valid WebAssembly. Check that it is the compiled binary, not text.`,
  );
}

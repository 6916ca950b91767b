import { extname, isAbsolute, relative, sep } from "node:path";

export type Phase = "evaluation" | "defer" | "source";
export type ModuleKind = "javascript" | "json" | "wasm";

/** How an import that becomes `require` sees CommonJS exports: Babel's `importInterop`. */
export type Interop = "babel" | "node" | "none";

export const SCRIPT_EXTENSIONS = [".js", ".mjs", ".cjs", ".jsx", ".ts", ".mts", ".cts", ".tsx"];

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** On Windows there is no relative path to another drive, so that stays absolute. */
export function relativeSpecifier(directory: string, path: string): string {
  const way = relative(directory, path);
  if (isAbsolute(way)) return way;
  const specifier = way.split(sep).join("/");
  return isRelative(specifier) ? specifier : `./${specifier}`;
}

/** Of a bare specifier. */
export function packageNameOf(specifier: string): string {
  return /^(@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? "";
}

export function withoutQuery(specifier: string): string {
  return specifier.replace(/(?<=.)[?#].*/s, "");
}

/** Undefined where the extension does not tell. */
export function kindOfPath(path: string): ModuleKind | undefined {
  const extension = extname(path);
  if (extension === ".json") return "json";
  if (extension === ".wasm") return "wasm";
  return SCRIPT_EXTENSIONS.includes(extension) ? "javascript" : undefined;
}

export function isTypeScript(path: string): boolean {
  return /\.[cm]?tsx?$/.test(path);
}

export function isInNodeModules(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

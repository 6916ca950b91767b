import { extname, isAbsolute, normalize, relative, sep } from "node:path";

export type Phase = "evaluation" | "defer" | "source";
export type ModuleKind = "javascript" | "json" | "wasm";

/** How an import that becomes `require` sees CommonJS exports: Babel's `importInterop`. */
export type Interop = "babel" | "node" | "none";

export const SCRIPT_EXTENSIONS = [".js", ".mjs", ".cjs", ".jsx", ".ts", ".mts", ".cts", ".tsx"];

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/**
 * One spelling for a path that comes in, so that paths can be compared as text. Windows also takes `c:/` and `\\?\C:\` for `C:\`.
 *
 * @param like A path whose drive letter has the case to use. Otherwise it is a capital, as in a real path.
 */
export function normalPath(path: string, like = ""): string {
  if (sep === "/" || !isAbsolute(path)) return path;
  const spell = (_: string, drive: string): string =>
    /^[a-z]:/.test(like) ? drive.toLowerCase() : drive.toUpperCase();
  return normalize(path).replace(/^(?:\\\\\?\\)?([a-z]:)/i, spell);
}

/** With forward slashes. On Windows there is no relative path to another drive, so that stays absolute. */
export function relativePath(directory: string, path: string): string {
  const way = relative(directory, path);
  return isAbsolute(way) ? way : way.split(sep).join("/");
}

export function relativeSpecifier(directory: string, path: string): string {
  const way = relativePath(directory, path);
  return isAbsolute(way) || isRelative(way) ? way : `./${way}`;
}

/** Of a bare specifier. */
export function packageNameOf(specifier: string): string {
  return /^(@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? "";
}

export function withoutQuery(specifier: string): string {
  return specifier.replace(/(?<=.)[?#].*/s, "");
}

/** The file's name without its extensions. */
export function stemOf(specifier: string): string {
  return specifier.slice(specifier.lastIndexOf("/") + 1).split(".", 1)[0] as string;
}

/** Undefined where the extension does not tell. */
export function kindOfPath(path: string): ModuleKind | undefined {
  const extension = extname(path);
  if (extension === ".json") return "json";
  if (extension === ".wasm") return "wasm";
  return SCRIPT_EXTENSIONS.includes(extension) ? "javascript" : undefined;
}

export const isScriptFile = (path: string): boolean => kindOfPath(path) === "javascript";

const COMPILED_TO_SCRIPT = /\.(vue|svelte|astro|marko|mdx|coffee|civet|wasm|node)$/;
const ASSET =
  /\.(css|pcss|postcss|less|s[ac]ss|styl|json5?|ya?ml|toml|html?|md|txt|svg|png|jpe?g|gif|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|webm|wav|ogg)$/i;

/** Whether a file that exists can hold no code, and so can neither import a module nor build on one. */
export function isAssetFile(path: string): boolean {
  return extname(path) !== "" && kindOfPath(path) !== "javascript" && !COMPILED_TO_SCRIPT.test(path);
}

/** The same, by a specifier alone. Its last dot may be part of a script's name, so only well-known extensions count. */
export function namesAsset(specifier: string): boolean {
  return /[?&](raw|url|inline)\b/.test(specifier) || ASSET.test(withoutQuery(specifier));
}

export function isTypeScript(path: string): boolean {
  return /\.[cm]?tsx?$/.test(path);
}

export function isInNodeModules(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** The folder of the installed package that holds the file, or "" for the project's own. */
export function installedPackageOf(path: string): string {
  return /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/s.exec(path)?.[0] ?? "";
}

/** The only way that a user's text enters a generated module. */
export function quote(text: string): string {
  return JSON.stringify(text);
}

import { platform } from "#platform";
import { isPathOrURL, isRelative } from "../shared/module-key.js";
import type { RequestDefinition } from "./definition.js";
import type { Referrer } from "./module.js";

const LITERAL_IMPORT = /\bimport\s*\(\s*(?:\/\*[^]*?\*\/\s*)*(["'`])(.*?)\1/;

/** The same output runs with and without a bundler. One has been here if it rewrote the request's `import()`. */
export function isBundled({ load, specifier }: RequestDefinition): boolean {
  if (!load) return false;
  const literal = LITERAL_IMPORT.exec(String(load))?.[2];
  return literal === undefined || !(literal === specifier || literal.includes("\\") || literal.includes("${"));
}

/** The URL that the host would load. A browser's bare specifier may stay as it is, for its import map. */
export function resolve({ meta }: Referrer, specifier: string, label: string): string {
  if (platform.loader) return platform.loader.locate(meta, specifier, label).url;
  if (!isPathOrURL(specifier)) return meta?.resolve?.(specifier) ?? specifier;
  const page = globalThis.document?.baseURI ?? globalThis.location?.href;
  return new URL(specifier, meta?.url && !meta.url.startsWith("created:") ? meta.url : page).href;
}

/** Most records do not carry their `import.meta`, but their imports may still name a created source. */
export function locationOf({ meta }: Referrer, { specifier }: RequestDefinition): Referrer["meta"] {
  return meta?.url && isRelative(specifier) ? { url: new URL(specifier, meta.url).href } : undefined;
}

import { registry, type Realm } from "./registry.js";

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

export function isPathOrURL(specifier: string): boolean {
  return isRelative(specifier) || /^(\/|[a-z][a-z\d+.-]*:)/i.test(specifier);
}

/** The URL that stands for a created source's id, which may be a URL, an absolute path or any name. */
export function keyOfId(id: string): string {
  // A bare `node:vm` context has no URL.
  if (typeof URL === "undefined") return id;
  const path = id.replace(/[%?#]/g, encodeURIComponent);
  if (/^[a-z]:[\\/]/i.test(id)) return new URL(`file:///${path}`).href;
  if (id.startsWith("/")) return new URL(`file://${path}`).href;
  try {
    return new URL(id).href;
  } catch {
    return new URL(`created:/${path}`).href;
  }
}

/** The created source that a specifier names, if there is one. */
export function createdSourceAt(specifier: string, base: string | undefined, realm?: Realm): object | undefined {
  const { created } = registry(realm);
  if (created.size === 0) return undefined;
  try {
    if (isRelative(specifier)) return created.get(new URL(specifier, base && keyOfId(base)).href);
    return created.get(specifier) ?? created.get(keyOfId(specifier));
  } catch {
    // The base takes no relative URLs, so the host gets to report the specifier.
    return undefined;
  }
}

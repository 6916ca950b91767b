import { createdSourceAt } from "../shared/module-key.js";
import type { Realm } from "../shared/registry.js";
import { isObject } from "../shared/values.js";

export type ModuleKind = "javascript" | "json" | "wasm";

/** How messages name an import. */
export function labelOf(specifier: string, importer: string | undefined): string {
  return importer ? `"${specifier}" in ${importer}` : `"${specifier}"`;
}

export function kindOfPath(path: string): ModuleKind {
  if (path.endsWith(".json")) return "json";
  return path.endsWith(".wasm") ? "wasm" : "javascript";
}

export function kindOfURL(url: string): ModuleKind {
  if (!url.startsWith("data:")) return kindOfPath(url.replace(/[?#].*/s, ""));
  if (url.startsWith("data:application/json")) return "json";
  return url.startsWith("data:application/wasm") ? "wasm" : "javascript";
}

/** Reads `with` from the second argument of an import call. */
export function attributesOf(options: unknown, label: string): unknown {
  if (options === undefined) return undefined;
  if (isObject(options)) return (options as { with?: unknown }).with;
  throw new TypeError(`Cannot import ${label}: the options must be an object, such as { with: { type: "json" } }.`);
}

/** Validates the second argument of an import call, and returns its `type` attribute. */
export function typeFromOptions(options: unknown, label: string): string | undefined {
  const attributes = attributesOf(options, label);
  if (attributes === undefined) return undefined;
  if (!isObject(attributes)) {
    throw new TypeError(`Cannot import ${label}: "with" must be an object, such as { type: "json" }.`);
  }
  let type: string | undefined;
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value !== "string") {
      throw new TypeError(`Cannot import ${label}: the attribute "${key}" must be a string.`);
    }
    if (key !== "type") {
      throw new TypeError(`Cannot import ${label}: the attribute "${key}" is not supported. The only one is "type".`);
    }
    type = value;
  }
  return type;
}

export function optionsFor(type: string | undefined): ImportCallOptions | undefined {
  return type === undefined ? undefined : { with: { type } };
}

/** The `type` that a host with native attributes wants for this kind of module. */
export function exactTypeOf(kind: ModuleKind): string | undefined {
  return kind === "json" ? "json" : undefined;
}

export function checkType(kind: ModuleKind, type: string | undefined, label: string): void {
  if (type === undefined || type === "any" || type === exactTypeOf(kind)) return;
  throw new TypeError(
    type === "json"
      ? `Cannot import ${label} with type "json": it is not a JSON file. Remove the attribute.`
      : `Cannot import ${label}: type "${type}" is not supported here. Use "json", "any" or no type.`,
  );
}

/** The created source that an import names, if there is one. Throws if the import has another type. */
export function findCreatedSource(
  { specifier, type, label }: { specifier: string; type?: string; label: string },
  base: string | undefined,
  realm?: Realm,
): object | undefined {
  const created = createdSourceAt(specifier, base, realm);
  if (created) checkType("javascript", type, label);
  return created;
}

export function checkHasSource(kind: ModuleKind, type: string | undefined, label: string): void {
  checkType(kind, type, label);
  if (kind === "json") {
    throw new SyntaxError(`Cannot import the source of ${label}: a JSON module has none. Use an ordinary import.`);
  }
}

import { attributesOf, findCreatedSource, kindOfURL, labelOf, optionsFor, typeFromOptions } from "./attributes.js";
import { sourceRecordOf } from "../shared/source-record.js";
import type { Realm, SourceRecord } from "../shared/registry.js";

export type Phase = "evaluation" | "defer" | "source";
export type NativeImport = (specifier: string, options?: ImportCallOptions) => Promise<object>;

export interface Importer {
  /** For messages. */
  name?: string;
  /** The base for specifiers that name a created source. */
  url?: string;
  realm?: Realm;
}

/** Loads what a string names, in the phase at hand. */
export type ImportByName = (specifier: string, type: string | undefined, label: string) => Promise<object> | object;

/**
 * https://tc39.es/proposal-esm-phase-imports/#sec-evaluate-import-call
 *
 * Every result is awaited: returning a promise would call its `then`, which a program can observe.
 *
 * @param byName Not needed if the specifier is a source, or names a created one.
 */
export async function evaluateImportCall(
  phase: Phase,
  importer: Importer,
  specifier: unknown,
  options: unknown,
  byName?: ImportByName,
): Promise<object> {
  let source: object | undefined;
  if (sourceRecordOf(specifier)) {
    source = specifier as object;
    const label = labelOf("<module source>", importer.name);
    if (attributesOf(options, label) !== undefined) {
      throw new TypeError(`Cannot import ${label} with attributes: a source already has its type. Remove "with".`);
    }
  } else {
    const name = `${specifier as string}`;
    const label = labelOf(name, importer.name);
    const type = typeFromOptions(options, label);
    source = findCreatedSource({ specifier: name, type, label }, importer.url, importer.realm);
    if (!source) return await (byName as ImportByName)(name, type, label);
  }
  if (phase === "source") return source;
  const record = sourceRecordOf(source) as SourceRecord;
  return await record[phase === "defer" ? "defer" : "import"](importer.realm ?? globalThis);
}

/** Bundlers warn of attributes that are not written out, so each type that a host has is. */
export const nativeImport: NativeImport = async (specifier, options) => {
  const type = options?.with?.type;
  switch (type) {
    case undefined:
      return await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
    case "json":
      return await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier, { with: { type: "json" } });
    case "css":
      return await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier, { with: { type: "css" } });
    case "text":
      return await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier, { with: { type: "text" } });
    case "bytes":
      return await import(/* webpackIgnore: true */ /* @vite-ignore */ specifier, { with: { type: "bytes" } });
    default:
      throw new TypeError(
        `Cannot import "${specifier}": type "${type}" is not supported. Use "json", "any" or no type.`,
      );
  }
};

/**
 * Imports through a host that checks types itself. For `type: "any"` it tries
 * both: the host refuses the wrong one, by extension or MIME type, before anything runs.
 */
export async function importWithType(load: NativeImport, specifier: string, type: string | undefined): Promise<object> {
  if (type !== "any") return await load(specifier, optionsFor(type));
  const [likely, other] = kindOfURL(specifier) === "json" ? ["json", undefined] : [undefined, "json"];
  try {
    return await load(specifier, optionsFor(likely));
  } catch (first) {
    if (!isTypeError(first)) throw first;
    try {
      return await load(specifier, optionsFor(other));
    } catch (second) {
      throw isTypeError(second) && !isRefusal(first) ? first : second;
    }
  }
}

/** By name, since the host's errors may come from another realm. */
function isTypeError(error: unknown): error is TypeError {
  return (error as Error | undefined)?.name === "TypeError";
}

function isRefusal(error: TypeError & { code?: unknown }): boolean {
  return (
    /^ERR_IMPORT_(ATTRIBUTE|ASSERTION)/.test(String(error.code)) || /dynamically imported module/.test(error.message)
  );
}

/** @param load The importer's own `import()`, unless a bundler has that. */
export function importAny(specifier: unknown, options: unknown, load: NativeImport = nativeImport): Promise<object> {
  return evaluateImportCall("evaluation", {}, specifier, options, (name, type) => importWithType(load, name, type));
}

import { evaluateImportCall, importWithType, nativeImport, type NativeImport } from "./dynamic-import.js";

/** @param load The importer's own `import()`, unless a bundler has that. */
export function importAny(specifier: unknown, options: unknown, load: NativeImport = nativeImport): Promise<object> {
  return evaluateImportCall("evaluation", {}, specifier, options, (name, type) => importWithType(load, name, type));
}

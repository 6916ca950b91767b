import type { Exports } from "../shared/values.js";
import type { DeferredImport } from "./deferred-module.js";

/** In the words of V8. */
export function missingExport(specifier: string | undefined, name: string): SyntaxError {
  return new SyntaxError(`The requested module '${specifier}' does not provide an export named '${name}'`);
}

/**
 * For an ordinary import that the `defer` option has deferred: it stays usable in a cycle.
 *
 * @param names The exports that the host would have insisted on. CommonJS declares none, so it may lack any.
 */
export function asOrdinaryImport(handle: DeferredImport, specifier?: string, names: string[] = []): DeferredImport {
  const { evaluate } = handle;
  const checked = (): Exports => {
    const exports = evaluate(true);
    const isModule = /^(Deferred )?Module$/.test(Reflect.get(exports, Symbol.toStringTag) as string);
    const missing = isModule ? names.find((name) => !(name in exports)) : undefined;
    if (missing === undefined) return exports;
    throw missingExport(specifier, missing);
  };
  return Object.assign(handle, { evaluate: checked });
}

import type { Exports } from "../shared/values.js";
import type { DeferredImport } from "./deferred-module.js";
import { isNamespace } from "./interop.js";

/** For a named import that the `defer` option has deferred. Plain CommonJS declares no exports, so it may lack any. */
export function expecting(handle: DeferredImport, specifier: string, names: string[]): DeferredImport {
  const { evaluate } = handle;
  const checked = (): Exports => {
    const exports = evaluate();
    const isModule = isNamespace(exports) || Reflect.get(exports, Symbol.toStringTag) === "Deferred Module";
    const missing = isModule ? names.find((name) => !(name in exports)) : undefined;
    if (missing === undefined) return exports;
    throw new SyntaxError(`The requested module '${specifier}' does not provide an export named '${missing}'`);
  };
  return Object.assign(handle, { evaluate: checked });
}

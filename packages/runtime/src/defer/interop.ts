import { isObject, type Exports } from "../shared/values.js";

/** A live view of the named properties. */
export function viewOf(exports: Exports, names: string[]): Exports {
  const view = Object.create(null) as Exports;
  for (const name of names)
    Object.defineProperty(view, name, { get: () => exports[name], enumerable: true, configurable: true });
  return view;
}

export function isNamespace(exports: unknown): exports is Exports {
  return (
    isObject(exports) && (!!(exports as Exports).__esModule || Reflect.get(exports, Symbol.toStringTag) === "Module")
  );
}

/**
 * Gives a CommonJS module's exports the `default` that a bundler adds only to
 * accesses that it can see.
 *
 * @param strict Node's rule: `default` is the exports even if they say `__esModule`.
 */
export function interop(exports: unknown, strict?: boolean): Exports {
  if (isNamespace(exports) && !strict) return exports;
  const view = viewOf(exports as Exports, isObject(exports) ? Object.keys(exports) : []);
  return Object.defineProperty(view, "default", { value: exports, enumerable: true });
}

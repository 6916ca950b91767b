import type { Exports } from "../shared/values.js";

type Key = string | symbol;

/**
 * A module namespace exotic object.
 * https://tc39.es/proposal-defer-import-eval/#sec-module-namespace-exotic-objects
 *
 * @param evaluate Evaluates the module if need be, and returns its live exports.
 * @param peek The same without evaluating, where the names are known beforehand.
 */
export function createNamespace(deferred: boolean, evaluate: () => Exports, peek = evaluate): Exports {
  const target = Object.create(null, {
    [Symbol.toStringTag]: { value: deferred ? "Deferred Module" : "Module" },
  }) as Record<Key, unknown>;
  let exports: Exports;

  const isExportKey = (key: Key): key is string => typeof key === "string" && !(deferred && key === "then");

  // A Proxy may report fixed keys only once its target has them too. CommonJS can add some at any time.
  const copyNames = (from: Exports): string[] => {
    for (const name of Object.keys(from).sort()) {
      if (!isExportKey(name) || name in target) continue;
      let value: unknown;
      try {
        // Debuggers and console.log show the target.
        value = from[name];
      } catch {
        // It is in its dead zone.
      }
      Reflect.defineProperty(target, name, { value, writable: true, enumerable: true });
    }
    return Object.keys(target).sort();
  };
  const isExported = (key: Key): key is string => {
    if (!isExportKey(key)) return false;
    exports = evaluate();
    if (!(key in target) && key in exports) copyNames(exports);
    return key in target;
  };
  const get = (_: object, key: Key): unknown => {
    if (isExported(key)) return (target[key] = exports[key]);
    // CommonJS exports may inherit members, or be a Proxy that makes them up.
    return isExportKey(key) && key !== "__esModule" && !(key in {}) ? exports[key] : target[key];
  };
  const seal = (): boolean => (copyNames(peek()), Reflect.preventExtensions(target));

  return new Proxy<Exports>(target, {
    get,
    set: () => false,
    has: (_, key) => isExported(key) || key in target || get(_, key) !== undefined,
    ownKeys: () => [...copyNames(evaluate()), Symbol.toStringTag],
    getOwnPropertyDescriptor: (_, key) => (get(_, key), Reflect.getOwnPropertyDescriptor(target, key)),
    defineProperty(_, key, wanted) {
      const value = get(_, key);
      const changes =
        ("value" in wanted && !Object.is(wanted.value, value)) || (isExportKey(key) && wanted.writable === false);
      return key in target && !changes && Reflect.defineProperty(target, key, wanted);
    },
    deleteProperty: (_, key) => !(isExported(key) || key in target),
    setPrototypeOf: (_, prototype) => !prototype,
    isExtensible: () => !seal(),
    preventExtensions: seal,
  });
}

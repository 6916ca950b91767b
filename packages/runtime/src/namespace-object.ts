import type { Exports } from "./values.js";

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
  let names: string[] | undefined;
  let exports: Exports;

  const isExportKey = (key: Key): key is string => typeof key === "string" && !(deferred && key === "then");

  // A Proxy may report fixed keys only once its target has them too.
  const seal = (getExports: () => Exports): string[] => {
    exports = getExports();
    if (!names) {
      names = Object.keys(exports).filter(isExportKey).sort();
      for (const name of names) {
        try {
          // Debuggers and console.log show the target.
          target[name] = exports[name];
        } catch {
          target[name] = undefined;
        }
      }
      Object.seal(target);
    }
    return names;
  };
  const isExported = (key: Key): key is string => isExportKey(key) && (seal(evaluate), key in target);
  const get = (_: object, key: Key): unknown => (isExported(key) ? (target[key] = exports[key]) : target[key]);

  return new Proxy<Exports>(target, {
    get,
    set: () => false,
    has: (_, key) => isExported(key) || key in target,
    ownKeys: () => [...seal(evaluate), Symbol.toStringTag],
    getOwnPropertyDescriptor: (_, key) => (get(_, key), Reflect.getOwnPropertyDescriptor(target, key)),
    defineProperty(_, key, wanted) {
      const value = get(_, key);
      const changesValue = "value" in wanted && !Object.is(wanted.value, value);
      const freezes = isExportKey(key) && wanted.writable === false;
      return key in target && !changesValue && !freezes && Reflect.defineProperty(target, key, wanted);
    },
    deleteProperty: (_, key) => !(isExported(key) || key in target),
    setPrototypeOf: (_, prototype) => !prototype,
    isExtensible: () => !seal(peek),
    preventExtensions: () => !!seal(peek),
  });
}

// How a CommonJS module looks to an import, in every host.
import { getOrCreate, isEnumerable, isObject, type Exports } from "../shared/values.js";

/** A live view of the named properties. */
export function viewOf(exports: Exports, names: string[]): Exports {
  const view = Object.create(null) as Exports;
  for (const name of names)
    Object.defineProperty(view, name, { get: () => exports[name], enumerable: true, configurable: true });
  return view;
}

/**
 * A module's exports as they are at any moment, with what they inherit, and with themselves as `default`.
 *
 * @param ordinary The namespace that the host gives an ordinary import. It may list more keys, or be a function.
 */
export function liveView(value: unknown, ordinary: object = { default: value }): Exports {
  const exports = Object(value) as Exports;
  const own = isObject(value) ? value : {};
  const isListed = (key: string): boolean => isEnumerable(own, key) || isEnumerable(ordinary, key);
  const methods = new WeakMap<object, unknown>();
  const get = (_: object, key: string): unknown => {
    if (key === "default") return value;
    const member = exports[key];
    // An instance's methods need the instance, whatever they are called on.
    const isMethod = typeof member === "function" && !{}.hasOwnProperty.call(exports, key) && !(key in {});
    return isMethod ? getOrCreate(methods, member, () => member.bind(exports) as unknown) : member;
  };
  return new Proxy<Exports>((typeof ordinary === "function" ? ordinary.bind(undefined) : {}) as Exports, {
    get,
    set: (_, key, member) => Reflect.set(exports, key, member),
    has: (_, key) => key in own || key in ordinary,
    ownKeys: () => [...new Set([...Object.keys(own), ...Object.keys(ordinary)])],
    getOwnPropertyDescriptor: (_, key: string) =>
      isListed(key) ? { get: () => get(_, key), enumerable: true, configurable: true } : undefined,
  });
}

/**
 * Gives a CommonJS module's exports the `default` that a bundler adds only to accesses that it can see.
 *
 * @param strict Node's rule: `default` is the exports even if they say `__esModule`.
 */
export function interop(exports: unknown, strict?: boolean): Exports {
  const isNamespace =
    isObject(exports) && ((exports as Exports).__esModule || Reflect.get(exports, Symbol.toStringTag) === "Module");
  return isNamespace && !strict ? (exports as Exports) : liveView(exports);
}

// A bundler reads CommonJS live, with what it inherits and what it adds later. So must a deferred import.
import { isNamespace } from "../../defer/interop.js";
import { getOrCreate, isEnumerable, isObject, type Exports } from "../../shared/values.js";

/** A module's exports as they are at any moment, with themselves as `default`. */
export function liveView(value: unknown): Exports {
  const exports = Object(value) as Exports;
  const keys = (): string[] => [...new Set([...(isObject(value) ? Object.keys(value) : []), "default"])];
  const methods = new WeakMap<object, unknown>();
  const get = (_: object, key: string): unknown => {
    if (key === "default") return value;
    const member = exports[key];
    // An instance's methods need the instance, whatever they are called on.
    const isMethod = typeof member === "function" && !{}.hasOwnProperty.call(exports, key);
    return isMethod ? getOrCreate(methods, member, () => member.bind(exports) as unknown) : member;
  };
  return new Proxy<Exports>(
    {},
    {
      get,
      set: (_, key, member) => Reflect.set(exports, key, member),
      ownKeys: keys,
      getOwnPropertyDescriptor: (_, key: string) =>
        key === "default" || (isObject(value) && isEnumerable(value, key))
          ? { get: () => get(_, key), enumerable: true, configurable: true }
          : undefined,
    },
  );
}

/** @param strict Node's rule: `default` is the exports even if they say `__esModule`. */
export function interop(exports: unknown, strict?: boolean): Exports {
  return isNamespace(exports) && !strict ? exports : liveView(exports);
}

/** A bundler's namespace for CommonJS is a copy of the keys of its `default`, which is the exports themselves. */
export function isCopy(namespace: Exports): boolean {
  if (!("default" in namespace)) return false;
  const exports = namespace.default;
  const names = Object.keys(namespace).filter((name) => name !== "default");
  const copied = typeof exports === "object" && exports ? Object.keys(exports) : [];
  return names.every((name) => name in Object(exports)) && copied.every((name) => name in namespace);
}

export function interopOf(namespace: Exports, strict: boolean): Exports {
  return isCopy(namespace) ? interop(namespace.default, strict) : namespace;
}

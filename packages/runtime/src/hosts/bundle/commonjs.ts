// A bundler's namespace for CommonJS is a copy of the keys of its `default`, which is the exports themselves.
import { interop } from "../../defer/interop.js";
import type { Exports } from "../../shared/values.js";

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

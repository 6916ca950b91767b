import { readExportNames } from "../graph/module-exports.js";
import { quote } from "./quote.js";

/**
 * Whether the bundler can be told that only these exports are used. Naming one that is not there would fail
 * the build, where the namespace gives undefined.
 */
export function canNarrowTo(names: string[], path: string): boolean {
  const exported = readExportNames(path);
  const mayHave = (name: string): boolean =>
    exported.names.has(name) || (name !== "default" && exported.stars.length > 0);
  return names.every(mayHave) && !exported.usesThis;
}

/** An expression for the live exports of the namespace `target`. V8 inlines getters that are on a prototype. */
export function exportsView(names: string[] | undefined): string {
  const getters = names?.map((name) => {
    const key = quote(name);
    // Only as a computed key may a getter have this name.
    return `get ${name === "constructor" ? `[${key}]` : key}() { return target[${key}]; }`;
  });
  return getters ? `new class { ${getters.join(" ")} }()` : "target";
}

// Node has no synchronous import(), but `require` can evaluate an ES module. So a bridge, a module of one line
// beside the importer, does the import. `_compile` is internal to Node; test/assumptions watches it.
import { shared } from "../../shared/registry.js";
import { isObject, unlessThrows, type Exports } from "../../shared/values.js";
import { isInJest } from "../jest/sandbox.js";
import { modules, pathOf } from "./builtins.js";

type Compile = (this: object, text: string, filename: string, format: "module") => void;

let compile: Compile | undefined;
let compiles: boolean | undefined;
/** By name, the bridges that are running or have failed. Node keeps those, so the next attempt needs another name. */
let attempts: Map<string, number> | undefined;

/** Keeps Node's own `_compile`, in case something replaces it before the first use. */
export function saveOriginalCompile(): Compile {
  return (compile ??= (modules().Module.prototype as unknown as { _compile: Compile })._compile);
}

function compileModule(text: string, filename: string): NodeJS.Module {
  const holder = new (modules().Module)(filename);
  saveOriginalCompile().call(holder, text, filename, "module");
  return holder;
}

/** Runs text as an ES module, unless Node has a module of that name already. */
export function runModule(text: string, filename: string): Exports {
  return compileModule(text, filename).exports as Exports;
}

/** Node's own object for an ES module. */
interface ModuleWrap {
  getStatus(this: unknown): number;
  evaluateSync(this: unknown, ...args: unknown[]): unknown;
}

let wrapPrototype: ModuleWrap | null | undefined;

/** Null where it cannot be reached. */
export function moduleWrapPrototype(): ModuleWrap | null {
  if (wrapPrototype !== undefined) return wrapPrototype;
  const holder = whyNoBridge() ? {} : compileModule("", `${process.execPath}.empty.mjs`);
  const key = Object.getOwnPropertySymbols(holder).find(({ description }) => description === "kRequiredModuleSymbol");
  return (wrapPrototype = key ? (Object.getPrototypeOf(Reflect.get(holder, key)) as ModuleWrap) : null);
}

/** `node:crypto` takes longer to load than all the bridges. */
function hash(text: string): string {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(index), 0x85ebca6b) ^ (low >>> 15);
  }
  return (high >>> 0).toString(36) + (low >>> 0).toString(36);
}

/** What each bridge's name has after its importer's. */
const suffixes = new Set<string>();

/** A bridge is no file, so an error that names one should name its importer. */
export function withoutBridgeNames(error: unknown): unknown {
  if (!isObject(error)) return error;
  for (const key of ["stack", "message"]) {
    const text: unknown = Reflect.get(error, key);
    if (typeof text !== "string") continue;
    const mended = text.replace(/\.import-\w+(-\d+)?(\.\w+)?/g, (suffix) => (suffixes.has(suffix) ? "" : suffix));
    if (mended !== text) Reflect.set(error, key, mended);
  }
  return error;
}

/**
 * The name comes from the text, so that the compile cache sees the same one in every run.
 * It has the importer's extension, by which hooks such as tsx's decide how to resolve.
 */
export function runBridge(text: string, importer: string): Exports {
  const path = importer.startsWith("file:") ? pathOf(importer) : process.execPath;
  // Hooks may give one file's instances different imports, by the query in their URLs.
  const id = `.import-${hash(text + (/^file:[^?#]*(.*)/s.exec(importer)?.[1] ?? ""))}`;
  attempts ??= shared("bridge-failures", globalThis, () => new Map<string, number>());
  const earlier = attempts.get(path + id) ?? 0;
  const suffix = `${id}${earlier ? `-${earlier}` : ""}${/\.\w+$/.exec(path)?.[0] ?? ""}`;
  suffixes.add(suffix);
  attempts.set(path + id, earlier + 1);
  try {
    const exports = runModule(text, path + suffix);
    attempts.set(path + id, earlier);
    return exports;
  } catch (error) {
    throw withoutBridgeNames(error);
  }
}

function canCompile(): boolean {
  if (String(saveOriginalCompile()).includes("loadESMFromCJS")) return true;
  // A replacement for `_compile` may still call Node's own.
  return unlessThrows(() => runBridge("export const works = true;", "").works) === true;
}

/** Why no bridge can run in this process, with the way out, if that is so. */
export function whyNoBridge(): string | undefined {
  const reason = whyNodeHasNoBridge();
  return reason && isInJest() ? IN_JEST : reason;
}

const IN_JEST =
  "it was compiled for Node, and Jest cannot load an ES module synchronously before Node 24.9. Upgrade Node, or add " +
  '"eager" to testEnvironmentOptions.customExportConditions if this library has such a build (docs/guide/libraries.md)';

function whyNodeHasNoBridge(): string | undefined {
  if ((process.features as { require_module?: boolean }).require_module === false) {
    return (
      "Node's require of ES modules is switched off. Start Node with --experimental-require-module " +
      "(and without --no-experimental-require-module), in NODE_OPTIONS too"
    );
  }
  if ((compiles ??= canCompile())) return undefined;
  return (
    "something, such as v8-compile-cache, has replaced Module.prototype._compile with one that takes no ES modules. " +
    "Take it out; Node 22 has module.enableCompileCache() instead"
  );
}

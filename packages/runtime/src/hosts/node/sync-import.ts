// Node's own import, synchronously: the specifier as written, from beside the importer.
import { optionsFor } from "../../import-call/attributes.js";
import { nativeImport, type NativeImport } from "../../import-call/dynamic-import.js";
import { interop } from "../../defer/interop.js";
import { BARREL_AT } from "../../shared/compiler.js";
import { errorCode, errorMessage, unlessThrows, type Exports } from "../../shared/values.js";
import { isFirstWarning } from "../../shared/warn.js";
import type { Outcome, Refusal, Target } from "../../platform/platform.js";
import { importByBridge, namesSameFromBridge, typeOf } from "./bridge-import.js";
import { isInJest } from "../jest/sandbox.js";
import { runBridge, runModule, whyNoBridge, withoutBridgeNames } from "./bridge.js";
import { fs, modules, pathOf } from "./builtins.js";
import { isExecuting } from "./commonjs-cache.js";
import { declaredFormat, explainEncoding, isCommonJS } from "./format.js";
import { hasHooks, nodeMajor, skipsHooks } from "./hooks.js";
import { refusalOf, RUNNING } from "./refusals.js";

const LINKED_CODE = "PHASE_IMPORTS_LINKED";
const THROWING_MODULE = `data:text/javascript,throw Object.assign(new Error(),{code:"${LINKED_CODE}"})//`;

/** By URL. */
const relinking = new Map<string, Promise<unknown>>();

/** After a race Node 20 and 22 keep modules half linked. Only an asynchronous import from a new parent mends them. */
function relink({ url }: Target): void {
  if (nodeMajor() >= 24 || relinking.has(url)) return;
  const text = [THROWING_MODULE, url].map((each) => `import ${JSON.stringify(each)};`).join("");
  const settled = nativeImport(`data:text/javascript,${encodeURIComponent(text)}`).catch(() => undefined);
  relinking.set(url, settled);
}

/** Node links a whole graph before it evaluates any of it, and here the first thing it evaluates throws. */
function linkByBridge(target: Target, names: string[]): Refusal | undefined {
  const bindings = names.map((name, index) => `${JSON.stringify(name)} as _${index}`);
  try {
    importByBridge(`import ${JSON.stringify(THROWING_MODULE)}; import { ${bindings.join(", ")} }`, target);
  } catch (error) {
    const refusal = refusalOf(error);
    if (refusal?.kind === "loading") relink(target);
    if (refusal || errorCode(error) === LINKED_CODE) return refusal;
    throw explainEncoding(error, target.url, target.label);
  }
  return undefined;
}

const needsNoBridge = ({ url }: Target): boolean => url.startsWith("node:") || isCommonJS(url);

/** Node 22.12 also raises what a bridge throws as an unhandled rejection, which ends the program. */
function refuseOnOldNode({ label }: Target): Refusal {
  const reason = `Checking ${label} ahead of its use needs Node 22.13 or later`;
  if (isFirstWarning("old Node")) process.emitWarning(`${reason}. Upgrade Node.`, "PhaseImportsWarning");
  return { kind: "prefer-async", reason };
}

/** Loads and links without evaluating. Throws what Node finds wrong, such as a missing name. */
export function link(target: Target, names: string[] = []): Refusal | undefined {
  const reason = whyNoBridge();
  if (!reason && skipsHooks() && !target.isGuess)
    return { kind: "prefer-async", reason: "Node 20 would skip the hooks" };
  if (!reason && process.version.startsWith("v22.12.")) return refuseOnOldNode(target);
  const refusal = reason ? ({ kind: "unsupported", reason } as const) : linkByBridge(target, names);
  return refusal?.kind === "unsupported" && needsNoBridge(target) ? { ...refusal, kind: "prefer-async" } : refusal;
}

/** A built-in or a CommonJS file, loaded as Node's ES module loader would. */
function evaluateWithoutBridge({ url }: Target): Exports {
  const { Module } = modules() as unknown as { Module: { _load(request: string): unknown } };
  return interop(Module._load(url.startsWith("node:") ? url : pathOf(url)), true);
}

/** On Node 22's hooks thread `require` can still evaluate an ES module that imports nothing. From Node 24.9, Jest's can any. */
function requireLeaf({ url }: Target): Outcome | undefined {
  try {
    return url.startsWith("file:") ? { exports: modules().createRequire(url)(pathOf(url)) as Exports } : undefined;
  } catch (error) {
    if (refusalOf(error) || errorCode(error) === "ERR_REQUIRE_ESM") return undefined;
    throw error;
  }
}

/** Looks in Node's cache of ES modules, which comes before parsing. Throws the error of one that failed. */
function isInCache(filename: string): boolean {
  try {
    return !!runModule(`export { ${LINKED_CODE} };`, filename);
  } catch (error) {
    if (refusalOf(error)) return true;
    if (errorMessage(error).includes(LINKED_CODE)) return false;
    throw error;
  }
}

export function hasLoaded(filename: string): boolean {
  const isCached = () => filename in modules().createRequire(filename).cache || (!whyNoBridge() && isInCache(filename));
  return unlessThrows(isCached) ?? true;
}

function warnOfSkippedHooks({ label }: Target): void {
  process.emitWarning(
    `The hooks from module.register or --loader do not apply to the deferred import ${label}, or to any other: ` +
      `Node ${nodeMajor()} skips them when it loads synchronously. Upgrade to Node 22.`,
    "PhaseImportsWarning",
  );
}

/** Node refuses to link to a running ES module, but does not check a CommonJS one. */
function isCommonJSRunning({ url }: Target): boolean {
  if (!/^file:[^?#]*\.c?js$/.test(url) || declaredFormat(url) === "module") return false;
  const filename = pathOf(url);
  const cached = modules().createRequire(filename).cache[filename];
  // V8 lets an import of CommonJS that has failed before go on, and raises the error where nobody can catch it.
  if (!cached && !whyNoBridge() && fs().existsSync(filename)) isInCache(filename);
  return isExecuting(cached);
}

/** `require` gives an ES module's own namespace, unless that has one of these exports. */
const MAY_DIFFER_IF_REQUIRED = /\bdefault\b|module\.exports/;

/** Half the cost of a bridge. Undefined in any doubt, and after any error, which the bridge then meets too. */
function requireModule({ url, type, resolve }: Target): Exports | undefined {
  const isPlain = nodeMajor() >= 24 && !type && /^file:[^?#]*\.m?js$/.test(url) && declaredFormat(url) === "module";
  if (!isPlain || !resolve || ++plainModules < FEW_MODULES || BARREL_AT in globalThis || hasHooks(resolve))
    return undefined;
  const [filename, require] = [pathOf(url), (ownRequire ??= modules().createRequire(url))];
  return unlessThrows(() => {
    if (filename in require.cache || MAY_DIFFER_IF_REQUIRED.test(fs().readFileSync(filename, "latin1")))
      return undefined;
    const exports = require(filename) as Exports;
    // An import leaves nothing there.
    Reflect.deleteProperty(require.cache, filename);
    return process.getBuiltinModule("util/types").isModuleNamespaceObject(exports) && !("default" in exports)
      ? exports
      : undefined;
  });
}

/** To ask whether there are hooks costs as much as this many bridges. */
const FEW_MODULES = 4;
let plainModules = 0;
let ownRequire: NodeJS.Require | undefined;

/** Evaluates a module, and gives the namespace that `import` gives. What the module throws comes through unchanged. */
export function evaluate(target: Target): Outcome {
  if (isCommonJSRunning(target)) return { refusal: RUNNING };
  const reason = whyNoBridge();
  let refusal: Refusal | undefined = reason ? { kind: "unsupported", reason } : undefined;
  if (!refusal) {
    const required = requireModule(target);
    if (required) return { exports: required };
    if (!target.isGuess && skipsHooks() && isFirstWarning("skipped hooks")) warnOfSkippedHooks(target);
    try {
      // `require` alone adds `__esModule`, obeys a "module.exports" export, takes no query and skips hooks.
      return { exports: importByBridge("export * as namespace", target).namespace as Exports };
    } catch (error) {
      // The module's own `require` throws the same errors. Only a refusal comes again without evaluating.
      refusal = refusalOf(error) && linkByBridge(target, []);
      if (!refusal) throw explainEncoding(error, target.url, target.label);
    }
  }
  if (refusal.kind !== "unsupported") return { refusal };
  if (needsNoBridge(target)) return { exports: evaluateWithoutBridge(target) };
  return ((reason ? isInJest() : target.isGuess) && requireLeaf(target)) || { refusal };
}

/** Node's asynchronous import. @param load The importer's own, if it has handed one over. */
export async function importAsynchronously(target: Target, load?: () => Promise<object>): Promise<object> {
  if (relinking.has(target.url)) await relinking.get(target.url);
  if (load) return await load();
  const options = optionsFor(typeOf(target));
  if (whyNoBridge()) return await nativeImport(target.url, options);
  const bridge = runBridge("export const load = (specifier, options) => import(specifier, options);", target.importer);
  try {
    return await (bridge.load as NativeImport)(namesSameFromBridge(target) ? target.specifier : target.url, options);
  } catch (error) {
    throw withoutBridgeNames(error);
  }
}

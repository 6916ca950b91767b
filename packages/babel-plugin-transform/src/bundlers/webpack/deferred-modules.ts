import { factsOf } from "../../graph/module-facts.js";
import type { Resolution } from "../../graph/nodes.js";
import { relativeSpecifier } from "../../specifiers.js";
import { NOTHING_BELOW, planDeferred, type Plan } from "../plan.js";
import type { LoaderRun } from "./loader-run.js";
import type { DeferredTarget } from "../../host/webpack-request.js";
import { assertTypeMatches, importRuntime, quote } from "./text.js";
import { canNarrowTo, isConstant } from "../used-exports.js";

interface Found extends Plan {
  resolved: Resolution;
  isESM: boolean;
  /** Set where the bundler can be told which exports to keep. */
  names: string[] | undefined;
}

async function find(
  bundler: LoaderRun,
  { specifier, names, static: isStatic = false }: DeferredTarget,
): Promise<Found> {
  const resolved = await bundler.resolve(specifier);
  if (resolved?.path === undefined) return { ...NOTHING_BELOW, resolved, isESM: false, names: undefined };
  const isESM = !!factsOf(resolved.path)?.hasModuleSyntax;
  const plan = await planDeferred(bundler, specifier, resolved, isStatic);
  return { ...plan, resolved, isESM, names: isESM && names && canNarrowTo(names, resolved.path) ? names : undefined };
}

/** What the importer imports: waits for the async dependencies, and passes on the handle. */
export async function readyModule(bundler: LoaderRun, target: DeferredTarget): Promise<string> {
  const asyncRequests = (await find(bundler, target)).early.map(({ resource, isSource }) =>
    isSource ? bundler.request({ make: "wasm" }, { resource }) : relativeSpecifier(bundler.directory, resource),
  );
  const handle = quote(bundler.request({ ...target, make: "handle" }));
  if (asyncRequests.length === 0) return `export { default } from ${handle};`;
  return [
    `import handle from ${handle};`,
    // A bare import would be dropped under `sideEffects: false`.
    ...asyncRequests.map((request, index) => `import * as dependency${index} from ${quote(request)};`),
    `export default [handle, ${asyncRequests.map((_, index) => `dependency${index}`).join(", ")}].shift();`,
  ].join("\n");
}

function loadExpression(bundler: LoaderRun, target: DeferredTarget, { names, isESM, early, resolved }: Found): string {
  const { interop } = bundler.origin;
  if (interop) {
    const required = `require(${quote(target.specifier)})`;
    return interop === "none" ? `Object(${required})` : `phase.interop(${required}, ${interop === "node"})`;
  }
  const moduleType = !isESM && bundler.isStrictImporter ? "javascript/esm" : "javascript/auto";
  const waits = early.length > 0;
  const { specifier } = target;
  const type = bundler.needsJSONAttribute(bundler.kindOf(specifier, resolved), target.type !== undefined)
    ? "json"
    : undefined;
  const request = bundler.request(
    { make: "exports", specifier, type, names, marked: waits || undefined },
    { moduleType },
  );
  const required = `require(${quote(request)})`;
  const exports = waits ? `phase.settled(${required})` : `phase.expectSync(${required}, label)`;
  return `((exports) => exports && ${isESM ? "exports.namespace" : "phase.interop(exports.namespace)"})(${exports})`;
}

/** Holds the `require`, which is what puts evaluation off. */
export async function handleModule(bundler: LoaderRun, target: DeferredTarget): Promise<string> {
  const { specifier } = target;
  const found = await find(bundler, target);
  assertTypeMatches(bundler, specifier, bundler.kindOf(specifier, found.resolved), target.type);
  const external = found.resolved?.path === undefined ? found.resolved : undefined;
  const isEager = external !== undefined && external.loads !== "on demand";
  if (isEager) {
    const message =
      `The deferred import ${bundler.label(specifier)} is evaluated at start-up: an external of type "${external.type}" ` +
      `cannot be loaded synchronously. Bundle it, or declare it as ${quote(`node-commonjs ${specifier}`)}.`;
    bundler.loader.emitWarning(new Error(message));
  }
  for (const warning of found.warnings) bundler.loader.emitWarning(new Error(warning));
  const load = isEager ? "phase.interop(external)" : loadExpression(bundler, target, found);
  const key = quote(bundler.keyOf(specifier, found.resolved));
  return [
    importRuntime(bundler),
    isEager ? `import * as external from ${quote(specifier)};` : "",
    `var label = ${quote(bundler.label(specifier))};`,
    `export default phase.defer(${key}, label, () => ${load}${found.cyclic ? ", true" : ""});`,
    bundler.loader.hot ? `import.meta.webpackHot.dispose(() => phase.forget(${key}));` : "",
  ].join("\n");
}

/** An ES module, so that the target is resolved as an import would resolve it. */
export async function exportsModule(
  bundler: LoaderRun,
  { specifier, type, names, marked }: DeferredTarget,
): Promise<string> {
  const path = names && (await bundler.resolve(specifier))?.path;
  // Getters on a prototype, which V8 inlines. A constant becomes a plain property, since the bundler's own getter is slow.
  const getters = (names ?? []).map(async (name) => {
    const key = quote(name);
    const isFixed = path && (await isConstant(bundler, path, name));
    const value = isFixed ? `Object.defineProperty(this, ${key}, { value: target[${key}] })[${key}]` : `target[${key}]`;
    return `get ${key}() { return ${value}; }`;
  });
  return [
    `import * as target from ${quote(specifier)}${type ? ` with { type: ${quote(type)} }` : ""};`,
    names
      ? `export var namespace = new class { ${(await Promise.all(getters)).join(" ")} }();`
      : "export { target as namespace };",
    // Not a constant, which the bundler could inline.
    marked ? "export var phaseImportsDone = [];" : "",
  ].join("\n");
}

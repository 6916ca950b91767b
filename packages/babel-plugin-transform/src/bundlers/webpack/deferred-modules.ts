import { factsOf } from "../../graph/module-facts.js";
import type { Resolution } from "../../graph/nodes.js";
import type { DeferredTarget } from "../generated.js";
import { kindOfPath, relativeSpecifier } from "../../specifiers.js";
import { canNarrowTo } from "../facade.js";
import { planAll, type Planned } from "../plan.js";
import type { LoaderRun } from "./loader-run.js";
import { assertTypeMatches, kindOf } from "../checks.js";
import { handleExpression, keyOf } from "../names.js";
import { quote } from "../quote.js";
import { importRuntime } from "./text.js";

/** Rules for other kinds of file often go by who imports them, so those share nothing. */
const isScript = (resolved: Resolution): boolean => kindOfPath(resolved?.path ?? "") === "javascript";

function facadeRequest(
  bundler: LoaderRun,
  { specifier, type, names, early, resolved }: Planned,
  isStatic: boolean,
): string {
  const path = resolved?.path;
  const isESM = path !== undefined && !!factsOf(path)?.hasModuleSyntax;
  const facade = {
    make: "facade",
    specifier,
    type: bundler.needsJSONAttribute(kindOf(specifier, resolved), type !== undefined) ? "json" : undefined,
    // An import call has names only where the user vouches for them.
    names: isESM && isStatic && names && !canNarrowTo(names, path) ? undefined : names,
    marked: early.length > 0 || undefined,
    commonJS: isESM ? undefined : bundler.isStrictImporter ? "node" : "babel",
  } as const;
  // Under the strict rule, `default` is always a CommonJS module's own exports.
  const moduleType = isESM ? undefined : "javascript/esm";
  return bundler.request(
    facade,
    bundler.sharesModules && isScript(resolved) ? bundler.sharedFile : undefined,
    moduleType,
  );
}

const facadeRequests = new WeakMap<object, Map<string, string>>();

/** Most imports in a large build ask for one that has been worked out already. */
function cachedFacadeRequest(bundler: LoaderRun, planned: Planned, isStatic: boolean): string {
  const { specifier, type, names, early, resolved } = planned;
  if (!bundler.sharesModules || !isScript(resolved)) return facadeRequest(bundler, planned, isStatic);
  const requests = facadeRequests.get(bundler.build) ?? new Map<string, string>();
  facadeRequests.set(bundler.build, requests);
  const key = JSON.stringify([bundler.sharedFile, bundler.origin, specifier, type, names, early.length > 0, isStatic]);
  if (!requests.has(key)) requests.set(key, facadeRequest(bundler, planned, isStatic));
  return requests.get(key) as string;
}

/** An expression for the runtime's `Loaded`. Its `require` is what puts evaluation off. */
function loadExpression(bundler: LoaderRun, planned: Planned, isStatic: boolean): string {
  const interop = planned.interop ?? bundler.origin.interop;
  if (interop) {
    const required = `require(${quote(planned.specifier)})`;
    return `({ default: ${interop === "none" ? `Object(${required})` : `phase.interop(${required}, ${interop === "node"})`} })`;
  }
  const required = `require(${quote(cachedFacadeRequest(bundler, planned, isStatic))})`;
  return planned.early.length > 0 ? `phase.settled(${required})` : required;
}

function warnOfExternal(bundler: LoaderRun, specifier: string, type: string): void {
  bundler.warn(
    `The deferred import ${bundler.label(specifier)} is evaluated at start-up: an external of type "${type}" ` +
      `cannot be loaded synchronously. Bundle it, or declare it as ${quote(`node-commonjs ${specifier}`)}.`,
  );
}

/** @param wrap Makes the module's default export of the handles. */
function handlesText(bundler: LoaderRun, all: Planned[], isStatic: boolean, wrap: (handles: string) => string): string {
  const lines = [importRuntime(bundler)];
  const handles = all.map((planned, index) => {
    const { specifier, resolved, cyclic } = planned;
    assertTypeMatches(bundler, specifier, kindOf(specifier, resolved), planned.type);
    for (const warning of planned.warnings) bundler.warn(warning);
    if (bundler.loader.hot)
      lines.push(`import.meta.webpackHot.dispose(() => phase.forget(${quote(keyOf(bundler, specifier, resolved))}));`);
    if (!resolved || resolved.path !== undefined || resolved.loads === "on demand")
      return handleExpression(bundler, specifier, resolved, loadExpression(bundler, planned, isStatic), cyclic);
    warnOfExternal(bundler, specifier, resolved.type);
    lines.push(`import * as external${index} from ${quote(specifier)};`);
    return handleExpression(bundler, specifier, resolved, `({ default: phase.interop(external${index}) })`);
  });
  return [...lines, `export default ${wrap(handles.join(",\n"))};`].join("\n");
}

/** Passes on the handles, once the modules that cannot be put off have run. */
function waitingText(bundler: LoaderRun, all: Planned[], handles: string): string {
  const requests = all.flatMap(({ early }) =>
    early.map(({ resource, isSource }) =>
      isSource ? bundler.request({ make: "wasm" }, resource) : relativeSpecifier(bundler.directory, resource),
    ),
  );
  if (requests.length === 0) return `export { default } from ${quote(handles)};`;
  return [
    `import handles from ${quote(handles)};`,
    // A bare import would be dropped under `sideEffects: false`.
    ...requests.map((request, index) => `import * as early${index} from ${quote(request)};`),
    `export default [handles, ${requests.map((_, index) => `early${index}`).join(", ")}].shift();`,
  ].join("\n");
}

function runText(bundler: LoaderRun, all: Planned[]): string {
  const isCyclic = all.some(({ cyclic }) => cyclic);
  return handlesText(bundler, all, true, (handles) => (isCyclic ? `phase.cyclic([${handles}])` : `[${handles}]`));
}

export async function handlesModule(bundler: LoaderRun, targets: DeferredTarget[]): Promise<string> {
  return runText(bundler, await planAll(bundler, targets, true));
}

/** What stands where a run of deferred imports stood. If there is nothing to wait for, it holds the handles itself. */
export async function runModule(bundler: LoaderRun, targets: DeferredTarget[], apart = false): Promise<string> {
  const all = await planAll(bundler, targets, true);
  return apart || all.some(({ early }) => early.length > 0)
    ? waitingText(bundler, all, bundler.request({ make: "handles", targets }))
    : runText(bundler, all);
}

/** One target's handle, or with "ready" the same once it can be used. */
export async function singleModule(
  bundler: LoaderRun,
  { make, static: isStatic = false, ...target }: DeferredTarget & { make: "handle" | "ready"; static?: boolean },
): Promise<string> {
  const all = await planAll(bundler, [target], isStatic);
  if (make === "ready" && isStatic) return waitingText(bundler, all, bundler.handleOfFormatOne);
  if (make === "ready" && all[0]?.early.length)
    return waitingText(bundler, all, bundler.request({ ...target, make: "handle" }));
  const isPartial = !isStatic && target.names !== undefined;
  return handlesText(bundler, all, isStatic, (handle) => (isPartial ? `phase.partial(${handle})` : handle));
}

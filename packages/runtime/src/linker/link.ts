import { registry, type Tracer } from "../shared/registry.js";
import { leadingTo } from "../shared/graph.js";
import { AMBIGUOUS, dependenciesOf, getImportedModule, type Binding, type ImportEntry, type Module } from "./module.js";
import { recurse, type Recursive } from "./recursion.js";
import { bindingOfRequest, resolveExport } from "./resolve-export.js";

/**
 * https://tc39.es/ecma262/#sec-moduledeclarationlinking
 *
 * No user code runs in between, so the modules are marked linked together, or not at all.
 */
export function link(root: Module): void {
  const batch = new Set<Module>();
  if (root.status === "unlinked") recurse(innerModuleLinking(root, batch));
  if (root.linker.hasAsyncModules) markPathsToTLA(batch);
  for (const module of batch) module.status = "linked";
  const { tracer } = registry();
  if (tracer) for (const module of batch) traceDeferredRequests(module, tracer);
  for (const module of batch) module.onLinked?.();
}

/** All deferred imports of a module share its namespace, so the first stands for them. */
function traceDeferredRequests({ name, requests }: Module, tracer: Tracer): void {
  for (const request of requests)
    if (request.phase === "defer") getImportedModule(request).traced ??= tracer(name, request.specifier);
}

/** https://tc39.es/ecma262/#sec-InnerModuleLinking */
function* innerModuleLinking(module: Module, batch: Set<Module>): Recursive {
  batch.add(module);
  for (const required of dependenciesOf(module)) {
    if (required.status === "unlinked" && !batch.has(required)) yield innerModuleLinking(required, batch);
  }
  initializeEnvironment(module);
}

/** https://tc39.es/ecma262/#sec-source-text-module-record-initialize-environment */
function initializeEnvironment(module: Module): void {
  for (const entry of module.indirectExports.values()) resolveImport(module, entry);
  module.receiveImports?.(module.importEntries.map((entry) => resolveImport(module, entry).get));
}

function resolveImport(importer: Module, { request, name }: ImportEntry): Binding {
  if (name === null) return bindingOfRequest(importer, request);
  const resolution = resolveExport(getImportedModule(request), name);
  if (resolution && resolution !== AMBIGUOUS) return resolution;

  const problem = resolution
    ? `has more than one export named '${name}' through \`export *\`. Re-export the one you mean by name.`
    : `does not provide an export named '${name}'. Check the name against the module's exports.`;
  throw new importer.linker.realm.SyntaxError(
    `The module "${request.specifier}", imported by ${importer.name}, ${problem}`,
  );
}

/** Lets the search for async dependencies skip the parts of the graph that have none. */
function markPathsToTLA(batch: Set<Module>): void {
  const known = [...batch].flatMap(dependenciesOf).filter(({ reachesTLA }) => reachesTLA);
  for (const module of leadingTo(known, batch, dependenciesOf)) module.reachesTLA = true;
}

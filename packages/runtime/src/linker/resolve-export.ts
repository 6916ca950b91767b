import { reachedFrom } from "../shared/graph.js";
import { getOrCreate } from "../shared/values.js";
import type { Binding, HostExports, Module, Providers, Request, Resolution } from "./module.js";
import { AMBIGUOUS, getImportedModule } from "./module.js";
import { getModuleNamespace, getNamespaceByOption } from "./namespace.js";

/** A search through more modules than this counts as long. */
const LONG_SEARCH = 32;
/** After this many long searches from one module, an index of its star exports pays for itself. */
const SEARCHES_BEFORE_INDEX = 2;

interface Query {
  module: Module;
  name: string;
  parent?: Query;
}

/** The binding of a request's namespace or source. */
export function bindingOfRequest(linkedFrom: Module, request: Request): Binding {
  const { source } = request;
  if (source) return getOrCreate(linkedFrom.linker.sourceBindings, source, () => ({ get: () => source }));

  const module = getImportedModule(request);
  if (request.byOption) return { get: () => getNamespaceByOption(module) };
  return request.phase === "defer"
    ? (module.deferredNamespaceBinding ??= { get: () => getModuleNamespace(module, "defer") })
    : (module.namespaceBinding ??= {
        get: () => getModuleNamespace(module, "evaluation"),
        host: module.host && module,
      });
}

function hostBinding(module: Module, host: HostExports, name: string): Binding | undefined {
  if (!host.has(name)) return undefined;
  return getOrCreate(module.localExports, name, () => ({ get: () => host.namespace()[name], host: module }));
}

function providersOf(root: Module): Providers {
  const providers: Providers = { byName: new Map(), hosts: [] };
  for (const module of reachedFrom([root], ({ starExports }) => starExports.map(getImportedModule))) {
    if (module.host) providers.hosts.push(module);
    for (const name of module.host ? [] : [...module.localExports.keys(), ...module.indirectExports.keys()]) {
      if (name !== "default" || module === root) getOrCreate(providers.byName, name, () => []).push(module);
    }
  }
  return providers;
}

/** Leaves out what `export *` brings from uncompiled modules, whose names are unknown until they run. */
export function compiledExportNames(module: Module): string[] {
  return [...(module.providers ??= providersOf(module)).byName.keys()];
}

/** https://tc39.es/ecma262/#sec-getexportednames */
export function getExportedNames(module: Module): Set<string> {
  const { byName, hosts } = (module.providers ??= providersOf(module));
  const fromHosts = hosts.flatMap(({ host }) => Object.keys(host?.namespace() ?? {}));
  return new Set([...byName.keys(), ...fromHosts.filter((name) => name !== "default")]);
}

/** Where a name may come from, given that the module does not export it itself. */
function starCandidates(module: Module, name: string): Module[] {
  const { providers } = module;
  if (providers) {
    const candidates = [
      ...(providers.byName.get(name) ?? []),
      ...providers.hosts.filter(({ host }) => host?.has(name)),
    ];
    // With more, one may hide another, which depends on the path to it.
    if (candidates.length < 2) return candidates;
  }
  return module.starExports.map(getImportedModule);
}

/**
 * https://tc39.es/ecma262/#sec-resolveexport
 *
 * The specification's recursion comes to this: collect the bindings that the
 * name leads to, and call it ambiguous if there is more than one. Stated that
 * way, results can be remembered, which keeps long chains linear.
 */
export function resolveExport(root: Module, exportName: string): Resolution {
  const local = root.localExports.get(exportName);
  if (local) return local;

  const resolveSet = new Map<Module, Set<string>>();
  const pending: Query[] = [{ module: root, name: exportName }];
  let resolution: Resolution = null;
  let found: Query | undefined;

  for (let query; resolution !== AMBIGUOUS && (query = pending.pop());) {
    const asked = getOrCreate(resolveSet, query.module, () => new Set<string>());
    if (asked.has(query.name)) continue;
    asked.add(query.name);

    const result = answer(query, pending);
    if (!result) continue;
    resolution = resolution === null || resolution === result ? result : AMBIGUOUS;
    found = query;
  }

  if (resolveSet.size > LONG_SEARCH && ++root.longSearches > SEARCHES_BEFORE_INDEX)
    root.providers ??= providersOf(root);
  // Each step on the way to a sole binding leads to that binding alone.
  const deepest = resolution === null || resolution === AMBIGUOUS ? { module: root, name: exportName } : found;
  for (let query: Query | undefined = deepest; query; query = query.parent) {
    (query.module.resolutions ??= new Map()).set(query.name, resolution);
  }
  return resolution;
}

/** Answers a query, or adds the queries that it leads to. */
function answer(query: Query, pending: Query[]): Resolution | undefined {
  const { module, name } = query;
  const known = module.localExports.get(name) ?? module.resolutions?.get(name);
  if (known !== undefined) return known;
  if (module.host) return hostBinding(module, module.host, name);

  const entry = module.indirectExports.get(name);
  if (entry) {
    if (entry.name === null) return bindingOfRequest(module, entry.request);
    pending.push({ module: getImportedModule(entry.request), name: entry.name, parent: query });
  } else if (name !== "default") {
    for (const candidate of starCandidates(module, name)) pending.push({ module: candidate, name, parent: query });
  }
  return undefined;
}

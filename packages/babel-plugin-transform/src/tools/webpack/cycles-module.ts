// An exported function can be called in a cycle before its module has the wait module that it imports. So such a
// module first imports this one, which passes the runtime on, and can reach the wait modules that are in cycles.
import { dirname } from "node:path";
import type { Compilation, Module } from "webpack";
import { closeComponents } from "../../scan/components.js";
import { newNode, type GraphNode } from "../../scan/nodes.js";
import { getOrCreate } from "../../memo.js";
import { INSTALLED } from "../../options.js";
import { quote, relativeSpecifier } from "../../specifiers.js";
import { isCyclesModule, ownLoaderOf, pathOf, type PlannedModule } from "./built-modules.js";
import type { CompilationGraph, ImportGroup } from "./compilation-graph.js";
import { DEFER_ENTRY } from "../../babel/outputs/webpack/own-packages.js";
import { decode, waitRequest } from "../../babel/outputs/webpack/request.js";

/** Those of the modules that can lead back to themselves, by any means that is synchronous: a `require` may run too. */
function findInCycles({ moduleGraph }: Compilation, modules: Module[]): Set<Module> {
  const nodes = new Map<Module, GraphNode>();
  const nodeOf = (module: Module): GraphNode => getOrCreate(nodes, module, () => ({ ...newNode(""), isAsync: false }));
  modules.forEach(nodeOf);
  for (const [module, { edges }] of nodes) {
    for (const dependency of isCyclesModule(module) ? [] : module.dependencies) {
      const target = !dependency.type.includes("self") && moduleGraph.getResolvedModule(dependency);
      if (target) edges.push({ target: nodeOf(target), specifier: "", resource: "", phase: "evaluation" });
    }
  }
  for (const module of modules) closeComponents(nodeOf(module));
  const isInCycle = ({ edges, component }: GraphNode) => edges.some(({ target }) => target.component === component);
  return new Set(modules.filter((module) => isInCycle(nodeOf(module))));
}

/** By each such module of the build, the groups that it must reach. There is one for each layer and runtime. */
export function groupsInCycles(graph: CompilationGraph): Map<Module, ImportGroup[]> {
  const { compilation, cyclesModules } = graph;
  const importersOf = (module: Module): Module[] =>
    [...compilation.moduleGraph.getIncomingConnections(module)].flatMap(({ originModule }) => originModule ?? []);
  const inCycles = findInCycles(compilation, [...new Set(cyclesModules.flatMap(importersOf))]);
  const groups = graph.groups.filter(({ key, importer }) => key && inCycles.has(graph.moduleOf(importer)));
  const groupsOf = (importers: Set<Module>) => groups.filter(({ importer }) => importers.has(graph.moduleOf(importer)));
  return new Map(cyclesModules.map((module) => [module, groupsOf(new Set(importersOf(module)))]));
}

/** @param query The loader's. */
export function cyclesModuleText(query: string, entries: string[] = []): string {
  const runtime = quote(`${decode(query).runtime ?? INSTALLED.runtime}/${DEFER_ENTRY}`);
  return [
    `import * as deferring from ${runtime};`,
    `const waitModules = {${entries.join(",\n")}};`,
    // Or else an update would go through here to every importer.
    "if (import.meta.webpackHot) import.meta.webpackHot.accept();",
    ...["exportsOf", "namespaceOf"].map(
      (name) =>
        `export const ${name} = (key, imported, rest) => deferring.${name}(deferring.targetsInCycle(waitModules, key, imported), rest);`,
    ),
  ].join("\n");
}

/** Spelt as the bundler has it, so that it is the same module. */
export function requestOfWait(importer: string, { key = "", list, wait }: ImportGroup): string {
  const loader = relativeSpecifier(dirname(importer), ownLoaderOf(wait)?.path as string);
  return waitRequest({ importer, loader }, key, list, pathOf(wait));
}

export function writeCyclesModule(module: Module, groups: ImportGroup[]): PlannedModule {
  // rspack 1 has no weak `import()`.
  const entries = groups.map(
    (group) =>
      `${quote(group.key ?? "")}: () => __webpack_require__(require.resolveWeak(${quote(requestOfWait(pathOf(module), group))}))`,
  );
  const code = entries.length > 0 ? cyclesModuleText(ownLoaderOf(module)?.query as string, entries.sort()) : "";
  return { code, files: groups.map(({ wait }) => pathOf(wait)), warnings: [] };
}

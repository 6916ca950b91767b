// The table that a wait module exports: a function to load each target.
import type { Compilation } from "webpack";
import { quote } from "../../specifiers.js";
import type { DeferredTarget } from "../../plan/generated.js";
import { isESModule } from "./built-modules.js";
import type { CompilationGraph, DeferredEdge, ImportGroup } from "./compilation-graph.js";
import { eagerImportText } from "./eager-import.js";
import type { GroupComment } from "./group-comment.js";
import type { Loader } from "./loader.js";
import { DEFER_ENTRY, runtimeSpecifier } from "../../babel/outputs/webpack/own-packages.js";
import { keyAt } from "../../babel/outputs/webpack/target-list.js";
import { canRebuild, parsesAttributes } from "./versions.js";

/** Naming the used exports is slow, and only of use where the others are dropped. */
export function importText({ compiler, options }: Compilation, target: DeferredTarget): string {
  const names = options.optimization.usedExports ? target.names : undefined;
  return eagerImportText({ ...target, names, type: parsesAttributes(compiler) ? target.type : undefined });
}

export const tableOf = (loads: string[]): string =>
  `{ ${loads.map((load, index) => `${keyAt(index)}: ${load}`).join(", ")} }`;

/** Only a file with a written `import defer` asks for `finished`. */
export function exportsText(head: string, targets: DeferredTarget[], table: string, finished?: string): string {
  const isWritten = targets.some(({ byOption }) => !byOption);
  return `${head}targets = ${table};${isWritten ? `\n${head}finished = ${finished};` : ""}`;
}

/** As if each target were an ES module with nothing async under it. */
export function plainWaitModule(loader: Loader, { targets, runtime }: GroupComment): string {
  const compilation = loader._compilation as Compilation;
  if (!canRebuild(compilation.compiler)) {
    const table = tableOf(targets.map((target) => `anyModule(${importText(compilation, target)})`));
    const specifier = quote(runtimeSpecifier(loader.resourcePath, DEFER_ENTRY, runtime));
    return `import { anyModule } from ${specifier};\n${exportsText("export const ", targets, table)}`;
  }
  // CommonJS is shorter in a development bundle. But another plugin's loader may add imports.
  const canBeCommonJS =
    !compilation.options.optimization.usedExports &&
    loader.loaders.length === 1 &&
    loader._module?.type === "javascript/auto";
  const table = tableOf(targets.map((target) => importText(compilation, target)));
  return canBeCommonJS
    ? `"use strict";\n${exportsText("exports.", targets, table)}`
    : exportsText("export const ", targets, table);
}

const isStrict = (graph: CompilationGraph, { importer }: ImportGroup): boolean =>
  graph.moduleOf(importer).type === "javascript/esm";

/** To a strict ES module, `default` is all of such a target's exports. A wait module never is one. */
export function needsNodesInterop(graph: CompilationGraph, group: ImportGroup, { target }: DeferredEdge): boolean {
  const module = graph.moduleOf(target);
  return (
    isStrict(graph, group) && !isESModule(module, graph.codes) && graph.codes.of(module).code.includes("__esModule")
  );
}

/**
 * Undefined where the plain eager import will do. Each helper is in the bundle only if some target needs it.
 *
 * @param forward Gives the request of a module that imports the target in the ordinary way.
 */
export function specialLoad(
  compilation: Compilation,
  graph: CompilationGraph,
  group: ImportGroup,
  { target, written, isProxied }: DeferredEdge,
  forward: () => string,
): string | undefined {
  const module = graph.moduleOf(target);
  const load = (names?: string[]): string => importText(compilation, { ...written, names });
  function byKind(): string | undefined {
    if (target.component?.reachesAsync || isProxied) return `deferring.anyModule(${load(written.names)})`;
    if (isESModule(module, graph.codes)) return undefined;
    // Before 5.90, webpack leaves out the data of JSON whose `default` is named.
    if (module.type === "json") return `deferring.anyModule(${load()})`;
    if (!module.type.startsWith("javascript/")) return `deferring.anyModule(${load(written.names)})`;
    if (isStrict(graph, group))
      return `deferring.commonJS(${load(written.names?.includes("default") ? undefined : written.names)}, true)`;
    return `deferring.commonJS(${load(written.names)}, false${written.names ? "" : `, () => require(${quote(forward())})`})`;
  }
  if (!graph.handlesHotUpdates(group.importer)) return byKind();
  return `deferring.accepted(${byKind() ?? load(written.names)}, __webpack_module__, __webpack_require__.c)`;
}

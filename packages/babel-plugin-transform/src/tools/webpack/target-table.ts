// The table that a wait module exports: a function to load each target.
import type { Compilation } from "webpack";
import { quote } from "../../specifiers.js";
import type { DeferredTarget } from "../../plan/generated.js";
import { eagerImportText } from "./eager-import.js";
import type { GroupComment } from "./group-comment.js";
import type { Loader } from "./loader.js";
import { DEFER_ENTRY, runtimeSpecifier } from "../../babel/outputs/webpack/own-packages.js";
import { keyAt } from "../../babel/outputs/webpack/target-list.js";
import { canRebuild, mayStayAsync, parsesAttributes } from "./versions.js";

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

/** Whether even an ES module with nothing async under it needs the runtime's `anyModule`. */
export const needsAnyModule = ({ compiler }: Compilation): boolean => !canRebuild(compiler) || mayStayAsync(compiler);

/** As if each target were an ES module with nothing async under it. */
export function plainWaitModule(loader: Loader, { targets, runtime }: GroupComment): string {
  const compilation = loader._compilation as Compilation;
  if (needsAnyModule(compilation)) {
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

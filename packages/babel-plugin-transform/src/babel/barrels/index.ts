// Applies what the `barrels` option has planned. Imports that go past a barrel are written as deferred ones are.
import t = require("@babel/types");
import type { FilePlan, PlannedReexport } from "../../plan/types.js";
import { isExportList, ownCodeOf } from "../../syntax/reexports.js";
import { attributesOf } from "../../syntax/requests.js";
import { bareImport, exportName } from "../ast.js";
import type { SourceFile } from "../source-file.js";
import { applyLazyExports } from "./commonjs.js";
import { separateOwnCode } from "./own-code.js";

/** Writes each import that is only exported again as `export … from`. */
function writeAsExportFrom(sourceFile: SourceFile, reexports: PlannedReexport[]): PlannedReexport[] {
  const { program } = sourceFile;
  const replacements = new Map<t.Node, t.Statement[]>();
  const locals = new Set<string>();
  const normalised = reexports.flatMap((reexport) => {
    const { node, names } = reexport;
    if (!t.isImportDeclaration(node) || !names) return reexport;
    for (const { local } of node.specifiers) locals.add(local.name);
    // A namespace takes a declaration of its own.
    const named = [...names].filter(([, imported]) => imported !== null);
    const groups = [named, ...[...names].filter(([, imported]) => imported === null).map((entry) => [entry])];
    const parts = groups
      .filter((group) => group.length > 0)
      .map((group) => {
        const specifiers = group.map(([exported, imported]) =>
          imported === null
            ? { type: "ExportNamespaceSpecifier", exported: exportName(exported) }
            : { type: "ExportSpecifier", local: exportName(imported), exported: exportName(exported) },
        );
        const declaration = {
          type: "ExportNamedDeclaration",
          specifiers,
          source: t.cloneNode(node.source),
          attributes: attributesOf(node),
          loc: node.loc,
        };
        return { ...reexport, names: new Map(group), node: declaration as t.ExportNamedDeclaration };
      });
    t.inheritsComments((parts[0] as PlannedReexport).node, node);
    replacements.set(
      node,
      parts.map((part) => part.node),
    );
    return parts;
  });
  if (locals.size === 0) return normalised;

  const { body } = program.node;
  for (const name of locals) program.scope.removeBinding(name);
  for (const list of body.filter(isExportList))
    list.specifiers = list.specifiers.filter((each) => !locals.has((each as t.ExportSpecifier).local.name));
  for (const node of body.splice(0).flatMap((each) => replacements.get(each) ?? each)) body.push(node);
  return normalised;
}

/** Adds a bare import for each re-export that is not lazy, since an importer that goes past the barrel runs those. */
function keepEager({ program }: SourceFile, reexports: PlannedReexport[]): void {
  const kept = new Map<t.Node, PlannedReexport>(
    reexports.filter(({ reason }) => reason).map((each) => [each.node, each]),
  );
  const { body } = program.node;
  for (const node of body.splice(0)) {
    const reexport = kept.get(node);
    if (reexport) body.push(bareImport(reexport.specifier, attributesOf(reexport.node)));
    body.push(node);
  }
}

/** Gives what is left to do after all other plugins. */
export function applyBarrelPlan(file: SourceFile, plan: FilePlan): (() => void) | undefined {
  const isBarrel = plan.reexports.some(({ reason }) => reason === undefined);
  const reexports = isBarrel ? writeAsExportFrom(file, plan.reexports) : [];
  if (file.host.barrels === "lazy exports") return applyLazyExports(file, reexports, plan.imports);
  if (!isBarrel) return undefined;

  keepEager(file, reexports);
  return ownCodeOf(file.program.node).length > 0 ? () => separateOwnCode(file) : undefined;
}

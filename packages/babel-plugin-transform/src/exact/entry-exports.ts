import t = require("@babel/types");
import { arrow, exportName, type Value } from "../babel/ast.js";
import type { ModuleTables } from "./module-tables.js";
import type { LoadStrategies } from "./load-strategies.js";
import { findStarExports } from "./star-exports.js";

export function exportAs(local: string, name: string): t.ExportSpecifier {
  return t.exportSpecifier(t.identifier(local), exportName(name));
}

export interface EntryExports {
  statements: t.Statement[];
  /** The runtime's Mirrors. */
  mirrors: Value[];
}

/**
 * An entry's native exports: variables that the runtime keeps current.
 * What comes from an uncompiled module is left to the host, which alone can keep it live.
 */
export function entryExports(strategies: LoadStrategies, tables: ModuleTables): EntryExports {
  const { sourceFile } = strategies;
  const statements: t.Statement[] = [];
  const mirrors: Value[] = [];
  const mirrored = new Set(tables.localExports.keys());

  for (const [exported, { request, name }] of tables.indirectExports) {
    const { specifier, type } = tables.requests[request] ?? { specifier: "" };
    if (name === null || type !== undefined || strategies.targetOf(specifier).compiled) {
      mirrored.add(exported);
      continue;
    }
    const reexport = Object.assign(exportAs("default", exported), { local: exportName(name) });
    statements.push(t.exportNamedDeclaration(null, [reexport], t.stringLiteral(specifier)));
    mirrors.push([exported]);
  }

  const stars = tables.stars
    .flatMap((request) => tables.requests[request]?.specifier ?? [])
    .filter((specifier) => strategies.targetOf(specifier).kind !== "json");
  const { names, uncompiled } = findStarExports(sourceFile.filename as string, sourceFile.host, stars);
  for (const name of names) if (!tables.indirectExports.has(name)) mirrored.add(name);
  for (const specifier of uncompiled) statements.push(t.exportAllDeclaration(t.stringLiteral(specifier)));

  const declarators: t.VariableDeclarator[] = [];
  const specifiers: t.ExportSpecifier[] = [];
  for (const name of mirrored) {
    const variable = sourceFile.program.scope.generateUid(`${name}Export`);
    declarators.push(t.variableDeclarator(t.identifier(variable)));
    specifiers.push(exportAs(variable, name));
    mirrors.push([name, arrow(t.assignmentExpression("=", t.identifier(variable), t.identifier("value")), "value")]);
  }
  if (mirrored.size > 0)
    statements.push(t.variableDeclaration("var", declarators), t.exportNamedDeclaration(null, specifiers));
  return { statements, mirrors };
}

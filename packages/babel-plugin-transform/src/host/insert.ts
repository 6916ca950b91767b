import type * as t from "@babel/types";
import type { Unit } from "../unit.js";

/** Plugins that have nothing to do in generated statements, or find them without being told. */
const INDIFFERENT = /^(@phase-imports\/|syntax-|transform-modules-commonjs$)/;

/**
 * Adds top-level statements. Other plugins get to visit them, to lower their syntax, unless none could care.
 * They never visit a generated import, whose specifier is as it should be.
 */
export function insertStatements({ program, pluginNames }: Unit, index: number, statements: t.Statement[]): void {
  if (statements.length === 0) return;
  program.node.body.splice(index, 0, ...statements);
  if (pluginNames.every((name) => INDIFFERENT.test(name))) return;
  for (const path of program.get("body").slice(index, index + statements.length)) {
    if (path.isDeclaration()) program.scope.registerDeclaration(path);
    if (!path.isImportDeclaration()) program.requeue(path);
  }
}

import type { NodePath } from "@babel/core";
import { isValue } from "../syntax/requests.js";
import { declare, member, object } from "./ast.js";
import { isClass, isFunction, nameOf } from "../syntax/tree.js";
import t = require("@babel/types");

interface Unwrapped {
  /** What is left to run. */
  statement?: t.Statement;
  names: [exported: string, local: string][];
}

/** Takes the `export` off a statement that names no other module, so that it can stand in a function. */
export function unwrapExport(node: t.Statement, scope: NodePath["scope"]): Unwrapped {
  if (t.isExportNamedDeclaration(node)) {
    const listed = node.specifiers.filter(isValue) as t.ExportSpecifier[];
    if (!node.declaration) return { names: listed.map(({ exported, local }) => [nameOf(exported), local.name]) };
    const declared = Object.keys(t.getOuterBindingIdentifiers(node.declaration));
    return { statement: t.inheritsComments(node.declaration, node), names: declared.map((name) => [name, name]) };
  }
  if (!t.isExportDefaultDeclaration(node)) return { statement: node, names: [] };

  const { declaration } = node;
  const { id } = declaration as { id?: t.Identifier | null };
  if (id && t.isDeclaration(declaration))
    return { statement: t.inheritsComments(declaration, node), names: [["default", id.name]] };
  const name = scope.generateUid("default");
  const value = t.toExpression(declaration as t.Expression);
  // As a property's value it is named "default", at the same moment as it would be natively.
  const isAnonymous = !id && (isFunction(value) || isClass(value));
  const named = isAnonymous ? member(object({ default: value }) as t.Expression, "default") : value;
  return { statement: t.inheritsComments(declare("const", name, named), node), names: [["default", name]] };
}

import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { nameOf } from "../ast.js";
import type { Phase } from "../specifiers.js";

export type RequestNode = t.ImportDeclaration | t.ExportNamedDeclaration | t.ExportAllDeclaration;

export interface StaticRequest {
  path: NodePath<RequestNode>;
  specifier: string;
  phase: Phase;
  type: string | undefined;
}

export function isRequest(node: t.Node): node is RequestNode & { source: t.StringLiteral } {
  return (
    (t.isImportDeclaration(node) || t.isExportNamedDeclaration(node) || t.isExportAllDeclaration(node)) && !!node.source
  );
}

export function phaseOf(node: t.Node): Phase {
  return (node as { phase?: "defer" | "source" | null }).phase ?? "evaluation";
}

export function typeOf(node: RequestNode): string | undefined {
  return node.attributes?.find(({ key }) => nameOf(key) === "type")?.value.value;
}

/** Reads an import or re-export, and rejects the attributes that no host would accept. */
export function readRequest(path: NodePath<RequestNode>): StaticRequest {
  const { node } = path;
  const specifier = node.source?.value ?? "";
  for (const attribute of path.get("attributes") as NodePath<t.ImportAttribute>[]) {
    const key = nameOf(attribute.node.key);
    if (key === "type") continue;
    throw attribute.buildCodeFrameError(
      `Cannot import "${specifier}": the attribute "${key}" is not supported. The only one is "type".`,
      SyntaxError,
    );
  }
  return { path, specifier, phase: phaseOf(node), type: typeOf(node) };
}

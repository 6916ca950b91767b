import type * as t from "@babel/types";
import type { Phase } from "../specifiers.js";
import { is, isName, nameOf } from "./tree.js";

export type RequestNode = t.ImportDeclaration | t.ExportNamedDeclaration | t.ExportAllDeclaration;

export interface StaticRequest {
  node: RequestNode;
  specifier: string;
  phase: Phase;
  type: string | undefined;
}

export type BuildError = (node: t.Node, message: string, Type: ErrorConstructor) => Error;

export function isRequest(node: t.Node): node is RequestNode & { source: t.StringLiteral } {
  const { type } = node;
  return (
    (type === "ImportDeclaration" || type === "ExportNamedDeclaration" || type === "ExportAllDeclaration") &&
    !!node.source
  );
}

export function phaseOf(node: t.Node): Phase {
  return (node as { phase?: "defer" | "source" | null }).phase ?? "evaluation";
}

/** Other plugins build declarations with none, and a parser that is set up for `assert` has another name for them. */
export function attributesOf(node: RequestNode): t.ImportAttribute[] {
  return (node.attributes?.length ? node.attributes : node.assertions) ?? [];
}

export function typeOf(node: RequestNode): string | undefined {
  return attributesOf(node).find(({ key }) => nameOf(key) === "type")?.value.value;
}

/** The call in `var _x = require("x")`, with any interop around it: what Babel's CommonJS output has for an import. */
export function loweredImportIn(statement: t.Node): { call: t.CallExpression; source: t.StringLiteral } | undefined {
  if (!is("VariableDeclaration", statement) || statement.kind !== "var" || statement.declarations.length > 1)
    return undefined;
  for (
    let call: t.Node | null | undefined = statement.declarations[0]?.init;
    is("CallExpression", call);
    call = call.arguments[0]
  ) {
    const [source] = call.arguments;
    if (isName("require", call.callee) && is("StringLiteral", source)) return { call, source };
  }
  return undefined;
}

/** Whether a declaration or a specifier is about more than types. */
export function isValue(node: t.Node): boolean {
  const { importKind, exportKind } = node as { importKind?: string; exportKind?: string };
  return (importKind ?? exportKind ?? "value") === "value";
}

/** Only another plugin can make a declaration that fails this. */
function hasBindingOfPhase(node: RequestNode): boolean {
  const expected = phaseOf(node) === "defer" ? "ImportNamespaceSpecifier" : "ImportDefaultSpecifier";
  return !is("ImportDeclaration", node) || !node.phase || node.specifiers.every(({ type }) => type === expected);
}

/** Reads an import or re-export, and rejects what no host would accept. */
export function readRequest(node: RequestNode, buildError: BuildError): StaticRequest {
  const specifier = node.source?.value ?? "";
  const reject = (at: t.Node, problem: string): Error =>
    buildError(at, `Cannot import "${specifier}": ${problem}`, SyntaxError);
  for (const attribute of attributesOf(node)) {
    const key = nameOf(attribute.key);
    if (key !== "type") throw reject(attribute, `the attribute "${key}" is not supported. The only one is "type".`);
  }
  if (!hasBindingOfPhase(node)) {
    const binding = phaseOf(node) === "defer" ? "`* as name`" : "one default binding";
    throw reject(node, `a plugin gave it the phase "${phaseOf(node)}", which takes ${binding} and nothing else.`);
  }
  return { node, specifier, phase: phaseOf(node), type: typeOf(node) };
}

/** The name that a specifier takes from another module, or null for the namespace or the source. */
export function importedName(
  specifier: (t.ImportDeclaration | t.ExportNamedDeclaration)["specifiers"][number],
  declaration: t.Node,
): string | null {
  if (is("ImportSpecifier", specifier)) return nameOf(specifier.imported);
  if (is("ExportSpecifier", specifier)) return nameOf(specifier.local);
  const isDefault = is("ImportDefaultSpecifier", specifier) || is("ExportDefaultSpecifier", specifier);
  return isDefault && phaseOf(declaration) !== "source" ? "default" : null;
}

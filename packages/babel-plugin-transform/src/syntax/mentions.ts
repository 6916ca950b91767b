// Which names some code mentions. They are compared as text, so a shadowed one counts too.
import type * as t from "@babel/types";
import { babelTypes, childrenOf, is, keysOf, nodesIn } from "./tree.js";
import { runsOnCall } from "./references.js";
import { getOrCreate } from "../memo.js";

export function isAboutTypes(node: t.Node): boolean {
  return (
    babelTypes().isTSType(node) ||
    is("TSInterfaceDeclaration", node) ||
    is("TSTypeAliasDeclaration", node) ||
    (is("ExportNamedDeclaration", node) && node.exportKind === "type")
  );
}

const isCall = ({ type }: t.Node): boolean =>
  /^((Optional)?CallExpression|NewExpression|TaggedTemplateExpression|Decorator|JSXElement)$/.test(type);

/** The parts that are code. The name of a property is none. */
function codeKeysOf(node: t.Node): readonly string[] {
  const keys = isAboutTypes(node) ? [] : keysOf(node);
  return (node as t.MemberExpression).computed ? keys : keys.filter((key) => key !== "property" && key !== "key");
}

export function namesIn(roots: t.Node[]): Set<string> {
  const named = nodesIn(roots, codeKeysOf).filter((node) => is("Identifier", node) || is("JSXIdentifier", node));
  return new Set(named.map(({ name }) => name));
}

/** The top-level names whose value a statement declares, or adds to. */
export function namesSetBy(statement: t.Statement): string[] {
  const node =
    is("ExportNamedDeclaration", statement) || is("ExportDefaultDeclaration", statement)
      ? statement.declaration
      : statement;
  if (is("ExpressionStatement", node) && is("AssignmentExpression", node.expression))
    return [...namesIn([node.expression.left])];
  return node ? Object.keys(babelTypes().getOuterBindingIdentifiers(node)) : [];
}

/** The names that the top level reads. A name inside a call may be a function that gets called, so the names in its definition count too. */
export function namesAtLoad(statements: t.Statement[]): Set<string> {
  const isLeaf = (node: t.Node): boolean => isCall(node) || is("ExportSpecifier", node);
  const atLoad = nodesIn(statements, (node) =>
    isLeaf(node) ? [] : codeKeysOf(node).filter((key) => !runsOnCall(node, key)),
  );

  const setters = new Map<string, t.Statement[]>();
  for (const statement of statements)
    for (const name of namesSetBy(statement)) getOrCreate(setters, name, () => []).push(statement);

  const called = namesIn(atLoad.filter(isCall));
  const reached = new Set<t.Statement>();
  for (const name of called) {
    const fresh = setters.get(name)?.filter((statement) => !reached.has(statement) && reached.add(statement));
    for (const next of namesIn(fresh ?? [])) called.add(next);
  }
  return new Set([...called, ...namesIn(atLoad.filter((node) => is("Identifier", node)))]);
}

/** The names that some function assigns to. */
export function namesSetLater(program: t.Program): Set<string> {
  const targets: t.Node[] = [];
  const pending: [node: t.Node, inFunction: boolean][] = [[program, false]];
  for (const [node, inFunction] of pending) {
    const isWrite = /^(AssignmentExpression|For(In|Of)Statement)$/.test(node.type);
    const target = is("UpdateExpression", node) ? node.argument : isWrite && (node as t.AssignmentExpression).left;
    if (inFunction && target && !is("MemberExpression", target)) targets.push(target);
    for (const key of keysOf(node))
      for (const child of childrenOf(node, [key])) pending.push([child, inFunction || runsOnCall(node, key)]);
  }
  return namesIn(targets);
}

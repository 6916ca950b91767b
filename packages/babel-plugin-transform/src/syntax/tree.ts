// Reading a syntax tree without @babel/types, which takes longer to load than a small bundle takes to build.
import type * as t from "@babel/types";
import { memoize } from "../memo.js";

/** The build puts the table of @babel/types in place of each use of this name, so there is only one. */
declare const VISITOR_KEYS: Record<string, string[] | undefined>;
const visitorKeys = VISITOR_KEYS;

type MaybeNode = t.Node | null | undefined;

/** Where a node stands. A NodePath is one, but costs far more to make. */
export interface Place {
  node: t.Node;
  parent: t.Node;
  parentPath: Place | null;
  container: object | null;
  key: string | number | null;
  listKey: string | null;
}

export function is<Type extends t.Node["type"]>(type: Type, node: MaybeNode): node is Extract<t.Node, { type: Type }> {
  return node?.type === type;
}

export const isName = (name: string, node: MaybeNode): boolean => is("Identifier", node) && node.name === name;

export const isFunction = (node: MaybeNode): node is t.Function =>
  /^((Arrow)?Function(Declaration|Expression)|(Object|Class|ClassPrivate)Method)$/.test(node?.type ?? "");

export const isClass = (node: MaybeNode): node is t.Class =>
  is("ClassDeclaration", node) || is("ClassExpression", node);

/** For what is seldom needed. */
// eslint-disable-next-line @typescript-eslint/no-require-imports
export const babelTypes = (): typeof t => require("@babel/types") as typeof t;

export function nameOf(node: t.Identifier | t.StringLiteral): string {
  return node.type === "Identifier" ? node.name : node.value;
}

/** Whether it can follow a dot. */
export const isIdentifierName = (name: string): boolean => /^[$_\p{ID_Start}][$\p{ID_Continue}]*$/u.test(name);

export const keysOf = (node: t.Node): readonly string[] => visitorKeys[node.type] ?? [];

export function childrenOf(node: t.Node, keys = keysOf(node)): t.Node[] {
  const fields = node as unknown as Record<string, t.Node | (t.Node | null)[] | null | undefined>;
  return keys.flatMap((key) => fields[key]).filter((child) => !!child);
}

/** Whether the test holds of the node, or of any inside it. Far cheaper than a traversal. */
export function someNode(node: t.Node, test: (node: t.Node) => boolean): boolean {
  if (test(node)) return true;
  for (const key of keysOf(node)) {
    const child = (node as unknown as Record<string, t.Node | (t.Node | null)[] | null | undefined>)[key];
    if (!Array.isArray(child)) {
      if (child && someNode(child, test)) return true;
    } else for (const item of child) if (item && someNode(item, test)) return true;
  }
  return false;
}

/** The roots and all inside them, level by level. */
export function nodesIn(roots: t.Node[], keysFor = keysOf): t.Node[] {
  const nodes = [...roots];
  for (const node of nodes) for (const child of childrenOf(node, keysFor(node))) nodes.push(child);
  return nodes;
}

export const forEachNode = (root: t.Node, visit: (node: t.Node) => void): void =>
  void someNode(root, (node) => (visit(node), false));

/** `someNode` for a question that each import of a program may ask. */
export function programTest(test: (node: t.Node) => boolean): (program: t.Node) => boolean {
  return memoize((program) => someNode(program, test));
}

export const MARKER = "phase-imports: ";

export function markerOf(node: t.Node): string | undefined {
  if (node.type !== "CallExpression" || node.callee.type !== "StringLiteral") return undefined;
  return node.callee.value.startsWith(MARKER) ? node.callee.value.slice(MARKER.length) : undefined;
}

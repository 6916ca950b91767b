import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { unwrap } from "./string-patterns.js";

export interface Reference {
  path: NodePath<t.Identifier | t.JSXIdentifier>;
  /** It is in a function that a cycle can call before the module's body has run. */
  early: boolean;
}

/** Other plugins do not always register the top-level names that they add. */
export function isTopLevel(path: NodePath, name: string): boolean {
  const binding = path.scope.getBinding(name);
  return !binding || binding.scope.path.isProgram();
}

/** Adds the nodes that contain one of the names, or are one. Much cheaper than a traversal with paths. */
function markMentions(node: t.Node, names: Set<string>, marked: Set<t.Node>): boolean {
  let found = (node.type === "Identifier" || node.type === "JSXIdentifier") && names.has(node.name);
  for (const key of t.VISITOR_KEYS[node.type] ?? []) {
    const child = (node as unknown as Record<string, t.Node | (t.Node | null)[] | null>)[key];
    if (!Array.isArray(child)) found = (!!child && markMentions(child, names, marked)) || found;
    else for (const item of child) found = (!!item && markMentions(item, names, marked)) || found;
  }
  if (found) marked.add(node);
  return found;
}

/** The uses of top-level names as the code stands now; a binding's own list is stale once other plugins have run. */
export function findReferences(program: NodePath<t.Program>, names: string[]): Map<string, Reference[]> {
  const references = new Map<string, Reference[]>(names.map((name) => [name, []]));
  const marked = new Set<t.Node>();
  markMentions(program.node, new Set(names), marked);

  const visit = (path: NodePath, early: boolean): void => {
    const { node } = path;
    if (node.type === "Identifier" || node.type === "JSXIdentifier") {
      const isReference: boolean = path.isReferencedIdentifier();
      if (isReference && isTopLevel(path, node.name)) {
        references.get(node.name)?.push({ path: path as Reference["path"], early });
      }
    }
    for (const key of t.VISITOR_KEYS[node.type] ?? []) {
      const child = (node as unknown as Record<string, t.Node | t.Node[]>)[key];
      if (Array.isArray(child) ? !child.some((item) => marked.has(item)) : !child || !marked.has(child)) continue;
      for (const childPath of [path.get(key) as NodePath | NodePath[]].flat()) {
        if (marked.has(childPath.node)) visit(childPath, early);
      }
    }
  };
  for (const statement of program.get("body")) {
    const { node } = statement;
    if (!marked.has(node) || t.isImportDeclaration(node)) continue;
    visit(statement, t.isFunctionDeclaration("declaration" in node ? node.declaration : node));
  }
  return references;
}

function outermost(path: NodePath): NodePath {
  const parent = path.parentPath;
  return parent && unwrap(parent.node) === unwrap(path.node) ? outermost(parent) : path;
}

export function isWriteTarget(path: NodePath): boolean {
  const { parent, key, parentPath } = outermost(path);
  if (t.isObjectProperty(parent)) return key === "value" && t.isObjectPattern(parentPath?.parent);
  if (t.isAssignmentExpression(parent) || t.isAssignmentPattern(parent) || t.isForXStatement(parent))
    return key === "left";
  return t.isUpdateExpression(parent) || t.isArrayPattern(parent) || t.isRestElement(parent);
}

export interface MemberUse {
  name: string;
  /** The namespace is the callee's `this`. */
  isCall: boolean;
}

/** Describes `ns.name`, where reading it from the module's exports gives what the deferred namespace would. */
export function memberUse({ path }: Reference): MemberUse | undefined {
  const access = path.parentPath;
  const { node } = access;
  if (path.key !== "object" || !(t.isMemberExpression(node) || t.isOptionalMemberExpression(node))) return undefined;

  const { property, computed } = node;
  const name = t.isStringLiteral(property)
    ? property.value
    : !computed && t.isIdentifier(property)
      ? property.name
      : undefined;
  // A host's exports object may have the last two, though the module does not export them.
  if (name === undefined || name === "then" || name === "__esModule" || name in Object.prototype) return undefined;

  const { parent, key } = outermost(access);
  if (isWriteTarget(access) || t.isUnaryExpression(parent, { operator: "delete" })) return undefined;
  return { name, isCall: key === "tag" || (key === "callee" && !t.isNewExpression(parent)) };
}

/** Replaces an identifier with an expression. */
export function replaceReference(path: NodePath, replacement: t.Expression): void {
  const { parent } = path;
  if (t.isObjectProperty(parent) && parent.shorthand) {
    parent.shorthand = false;
    // Written out in full, this key would set the prototype.
    if (t.isIdentifier(parent.key, { name: "__proto__" }))
      Object.assign(parent, { key: t.stringLiteral("__proto__"), computed: true });
  }
  replacement.loc = path.node.loc;
  // Not `replaceWith`, which would have every plugin visit the replacement, at more cost than all the rest.
  Reflect.set(path.container as object, path.key as string | number, replacement);
}

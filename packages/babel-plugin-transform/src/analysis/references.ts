import type { NodePath } from "@babel/core";
import t = require("@babel/types");
import { earlyStatements } from "./hoisting.js";
import { unwrap } from "./string-patterns.js";

/** Where a node stands. A NodePath is one, but costs far more to make. */
export interface Place {
  node: t.Node;
  parent: t.Node;
  parentPath: Place | null;
  container: object | null;
  key: string | number | null;
  listKey: string | null;
}

export interface Reference {
  path: Place;
  /** It is in a function that can be called before the module's body has run. */
  early: boolean;
}

/** Other plugins do not always register the top-level names that they add. */
export function isTopLevel(path: NodePath, name: string): boolean {
  const binding = path.scope.getBinding(name);
  return !binding || binding.scope.path.isProgram();
}

const TYPE_USES = /^TS(TypeReference|TypeQuery|ExpressionWithTypeArguments|ClassImplements|InterfaceHeritage)$/;

function forEachName(place: Place, visit: (place: Place, name: string) => void): void {
  const { node } = place;
  if (node.type === "Identifier" || node.type === "JSXIdentifier") visit(place, node.name);
  else if (node.type[0] === "T" && TYPE_USES.test(node.type)) return;
  for (const key of t.VISITOR_KEYS[node.type] ?? []) {
    const child = (node as unknown as Record<string, t.Node | (t.Node | null)[] | null>)[key];
    if (Array.isArray(child)) {
      child.forEach((item, index) => {
        if (item)
          forEachName(
            { node: item, parent: node, parentPath: place, container: child, key: index, listKey: key },
            visit,
          );
      });
    } else if (child) {
      forEachName({ node: child, parent: node, parentPath: place, container: node, key, listKey: null }, visit);
    }
  }
}

function pathAt(program: NodePath<t.Program>, { parentPath, key, listKey }: Place): NodePath {
  if (!parentPath) return program;
  return pathAt(program, parentPath).get(listKey ? `${listKey}.${key}` : String(key)) as NodePath;
}

/** The uses of top-level names as the code stands now; a binding's own list is stale once other plugins have run. */
export function findReferences(
  program: NodePath<t.Program>,
  names: string[],
  withWrites = false,
): Map<string, Reference[]> {
  const mentions = new Map<string, Reference[]>(names.map((name) => [name, []]));
  const { body } = program.node;
  const root: Place = {
    node: program.node,
    parent: program.parent,
    parentPath: null,
    container: null,
    key: null,
    listKey: null,
  };
  const hoisted = earlyStatements(body);
  body.forEach((node, key) => {
    if (t.isImportDeclaration(node)) return;
    const early = hoisted.has(node);
    const statement = { node, parent: program.node, parentPath: root, container: body, key, listKey: "body" };
    forEachName(statement, (path, name) => mentions.get(name)?.push({ path, early }));
  });

  for (const [name, found] of mentions) {
    // If the name only ever stands before a dot, nothing declares it again, and scopes need not be consulted.
    if (found.every(({ path }) => path.key === "object" && t.isMemberExpression(path.parent))) continue;
    const isReference = (path: NodePath): boolean =>
      isTopLevel(path, name) && ((withWrites && isWriteTarget(path)) || path.isReferencedIdentifier());
    mentions.set(
      name,
      found.filter(({ path }) => isReference(pathAt(program, path))),
    );
  }
  return mentions;
}

function outermost(path: Place): Place {
  const parent = path.parentPath;
  return parent && unwrap(parent.node) === unwrap(path.node) ? outermost(parent) : path;
}

export function isWriteTarget(path: Place): boolean {
  const { parent, key, parentPath } = outermost(path);
  if (t.isObjectProperty(parent)) return key === "value" && t.isObjectPattern(parentPath?.parent);
  if (t.isAssignmentExpression(parent) || t.isAssignmentPattern(parent) || t.isForXStatement(parent))
    return key === "left";
  return t.isUpdateExpression(parent) || t.isArrayPattern(parent) || t.isRestElement(parent);
}

/** Whether it runs only when a function is called. A method's key and decorators are evaluated outside it. */
export function isInFunction(place: Place): boolean {
  for (let step: Place | null = place; step; step = step.parentPath) {
    const part = step.listKey ?? step.key;
    if (t.isFunction(step.parent) && (part === "body" || part === "params")) return true;
    if (/^Class\w*Property$/.test(step.parent.type) && part === "value" && !(step.parent as t.ClassProperty).static)
      return true;
  }
  return false;
}

export function isCallee(place: Place): boolean {
  const { parent, key } = outermost(place);
  return key === "tag" || (key === "callee" && !t.isNewExpression(parent));
}

export interface MemberUse {
  name: string;
  /** The namespace is the callee's `this`. */
  isCall: boolean;
}

/** Describes `ns.name`, where reading it from the module's exports gives what the deferred namespace would. */
export function memberUse({ path }: Reference): MemberUse | undefined {
  const access = path.parentPath as Place;
  const { node } = access;
  if (path.key === "object" && t.isJSXMemberExpression(node)) return { name: node.property.name, isCall: false };
  if (path.key !== "object" || !(t.isMemberExpression(node) || t.isOptionalMemberExpression(node))) return undefined;

  const { property, computed } = node;
  const name = t.isStringLiteral(property)
    ? property.value
    : !computed && t.isIdentifier(property)
      ? property.name
      : undefined;
  // A host's exports object may have the last two, though the module does not export them.
  if (name === undefined || name === "then" || name === "__esModule" || name in Object.prototype) return undefined;

  const { parent } = outermost(access);
  if (isWriteTarget(access) || t.isUnaryExpression(parent, { operator: "delete" })) return undefined;
  return { name, isCall: isCallee(access) };
}

/** Replaces an identifier with an expression. */
export function replaceReference(path: Place, replacement: t.Expression): void {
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

import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { is, isFunction, isName, keysOf, nameOf, someNode, type Place } from "./tree.js";
import { statementsReachableInCycle } from "./reachable-in-cycle.js";
import { isShadowedByTypeScript, scopeStartOf } from "./typescript-scopes.js";
import { isWrapper, unwrap } from "./string-patterns.js";

export interface Reference {
  path: Place;
  /** It is in a function that can be called before the module's body has run. */
  reachableInCycle: boolean;
  /** It runs only when a function is called. */
  inFunction: boolean;
}

/** Other plugins do not always register the top-level names that they add. */
export function isTopLevel(path: NodePath, name: string): boolean {
  const binding = path.scope.getBinding(name);
  return !binding || binding.scope.path.isProgram();
}

/** A program whose NodePath, which costs far more than its tree, is made only on need. */
export interface LazyProgram {
  node: t.Program;
  code: string;
  getPath(): NodePath<t.Program>;
}

export type Program = NodePath<t.Program> | LazyProgram;

const TYPES =
  /^TS(Type(Reference|Query|Annotation|AliasDeclaration|Literal|Parameter\w+)|(Function|Constructor)Type|ExpressionWithTypeArguments|ClassImplements|Interface\w+|Declare\w+)$/;

/** Whether that part of the node waits for a call. A method's key and decorators are evaluated outside it. */
export function runsOnCall(node: t.Node, key: string): boolean {
  if (key === "body" || key === "params") return isFunction(node);
  return key === "value" && /^Class\w*Property$/.test(node.type) && !(node as t.ClassProperty).static;
}

type VisitName = (place: Place, name: string, inFunction: boolean) => void;

function forEachName(place: Place, inFunction: boolean, visit: VisitName): void {
  const { node } = place;
  if (node.type === "Identifier" || node.type === "JSXIdentifier") visit(place, node.name, inFunction);
  else if (node.type[0] === "T" && TYPES.test(node.type)) return;

  for (const key of keysOf(node)) {
    const child = (node as unknown as Record<string, t.Node | (t.Node | null)[] | null>)[key];
    if (!child) continue;
    const waits = inFunction || runsOnCall(node, key);
    if (!Array.isArray(child)) {
      forEachName({ node: child, parent: node, parentPath: place, container: node, key, listKey: null }, waits, visit);
      continue;
    }
    for (let index = 0; index < child.length; index++) {
      const item = child[index];
      if (item)
        forEachName(
          { node: item, parent: node, parentPath: place, container: child, key: index, listKey: key },
          waits,
          visit,
        );
    }
  }
}

/** Gives the NodePath of a place. Babel makes those of a whole list to give one, so each answer is kept. */
function pathFinder(program: Program): (place: Place) => NodePath {
  const found = new Map<object | null, NodePath | NodePath[]>();
  return function pathAt(place): NodePath {
    const { parentPath, container, key, listKey } = place;
    if (!parentPath) return "code" in program ? program.getPath() : program;
    const id = listKey ? container : place;
    const paths = found.get(id) ?? pathAt(parentPath).get(listKey ?? String(key));
    found.set(id, paths);
    return Array.isArray(paths) ? (paths[key as number] as NodePath) : paths;
  };
}

/** Such a call can name any variable in scope. */
export function hasDirectEval(program: Program): boolean {
  const callsEval = (each: t.Node): boolean => is("CallExpression", each) && isName("eval", unwrap(each.callee));
  return (
    ("code" in program ? program.code.includes("eval") : program.scope.hasGlobal("eval")) &&
    someNode(program.node, callsEval)
  );
}

/** Whether the file names `module.registerHooks`, by which it would take part in loading modules. */
export function registersHooks(program: Program): boolean {
  // A syntax tree may come without its text.
  const code = "code" in program ? program.code : program.hub.getCode();
  return (!code || code.includes("registerHooks")) && someNode(program.node, (each) => isName("registerHooks", each));
}

const READ_KEYS =
  /^(object|callee|arguments|right|test|init|consequent|alternate|tag|superClass|discriminant|expression|body|key|property)$/;
const READERS =
  /^(Array|Binary|Logical|Sequence|Await|Yield|Unary)Expression$|^(Return|Throw)Statement$|^(SpreadElement|TemplateLiteral|ExportDefaultDeclaration)$/;

/** Whether the name is plainly read there, and so is no declaration. It is not a property's name. */
function isPlainRead({ parent, parentPath, key, listKey, node }: Place): boolean {
  if (node.type !== "Identifier" || /^T(S|ype)/.test(parent.type) || isWrapper(parent)) return false;
  if (key === "value") return is("ObjectExpression", parentPath?.parent);
  return READ_KEYS.test(listKey ?? String(key)) || READERS.test(parent.type);
}

const isPropertyName = ({ parent, key }: Place): boolean =>
  (key === "property" || key === "key") && !(parent as t.MemberExpression).computed;

/** The uses of top-level names, assignments too, as the code stands now; a binding's own list is stale once other plugins have run. */
export function findReferences(
  program: Program,
  names: string[],
  declarations?: Set<t.Node>,
): Map<string, Reference[]> {
  const mentions = new Map<string, Reference[]>(names.map((name) => [name, []]));
  const { body } = program.node;
  const top = program.node;
  const root: Place = { node: top, parent: top, parentPath: null, container: null, key: null, listKey: null };
  const hoisted = statementsReachableInCycle(body);
  body.forEach((node, key) => {
    if (node.type === "ImportDeclaration" || declarations?.has(node)) return;
    const reachableInCycle = hoisted.has(node);
    const statement = { node, parent: program.node, parentPath: root, container: body, key, listKey: "body" };
    forEachName(statement, false, (path, name, inFunction) =>
      mentions.get(name)?.push({ path, reachableInCycle, inFunction }),
    );
  });

  const pathAt = pathFinder(program);
  for (const [name, all] of mentions) {
    const found = all.filter(({ path }) => !isPropertyName(path));
    mentions.set(name, found);
    // If every mention is a read, no inner scope shadows the name, and Babel's slow scopes are not needed.
    if (found.every(({ path }) => isPlainRead(path))) continue;
    const isReference = ({ path: place }: Reference): boolean => {
      const path = pathAt(place);
      const isInScope = isTopLevel(pathAt(scopeStartOf(place)), name) && !isShadowedByTypeScript(place, name);
      return isInScope && (isWriteTarget(path) || path.isReferencedIdentifier());
    };
    mentions.set(name, found.filter(isReference));
  }
  return mentions;
}

function outermost(path: Place): Place {
  const parent = path.parentPath;
  return parent && path.key === "expression" && isWrapper(parent.node) ? outermost(parent) : path;
}

export function isWriteTarget(path: Place): boolean {
  const { parent, key, parentPath } = outermost(path);
  if (key === "value") return parent.type === "ObjectProperty" && parentPath?.parent.type === "ObjectPattern";
  if (key === "left") return /^(Assignment\w+|For(In|Of)Statement)$/.test(parent.type);
  return parent.type === "UpdateExpression" || parent.type === "ArrayPattern" || parent.type === "RestElement";
}

export function isCallee(place: Place): boolean {
  const { parent, key } = outermost(place);
  return key === "tag" || (key === "callee" && parent.type !== "NewExpression");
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
  if (path.key !== "object") return undefined;
  if (node.type === "JSXMemberExpression") return { name: node.property.name, isCall: false };
  if (node.type !== "MemberExpression" && node.type !== "OptionalMemberExpression") return undefined;

  const { property, computed } = node;
  const isNamed = property.type === (computed ? "StringLiteral" : "Identifier");
  const name = isNamed ? nameOf(property as t.Identifier | t.StringLiteral) : undefined;
  // A host's exports object may have the last two, though the module does not export them.
  if (name === undefined || name === "then" || name === "__esModule" || name in Object.prototype) return undefined;

  const { parent } = outermost(access);
  if (isWriteTarget(access) || (parent.type === "UnaryExpression" && parent.operator === "delete")) return undefined;
  return { name, isCall: isCallee(access) };
}

/** The exports that some uses name, in order. Undefined if one of them may reach any. */
export function usedNamesOf(names: (string | undefined)[]): string[] | undefined {
  return names.includes(undefined) ? undefined : [...new Set(names as string[])].sort();
}

/** Replaces an identifier with an expression. */
export function replaceReference(path: Place, replacement: t.Expression): void {
  const { parent } = path;
  if (parent.type === "ObjectProperty" && parent.shorthand) {
    parent.shorthand = false;
    // Written out in full, this key would set the prototype.
    if (isName("__proto__", parent.key))
      Object.assign(parent, { key: { type: "StringLiteral", value: "__proto__" }, computed: true });
  }
  replacement.loc = path.node.loc;
  // Not `replaceWith`, which would have every plugin visit the replacement, at more cost than all the rest.
  Reflect.set(path.container as object, path.key as string | number, replacement);
}

import type { NodePath } from "@babel/core";
import t = require("@babel/types");

/** A string with holes: `./${a}.js` has the parts "./" and ".js". */
export interface Pattern {
  parts: string[];
  holes: t.Expression[];
}

const WRAPPERS = new Set([
  "ParenthesizedExpression",
  "TSAsExpression",
  "TSSatisfiesExpression",
  "TSNonNullExpression",
  "TSTypeAssertion",
  "TypeCastExpression",
]);

export function unwrap(node: t.Node): t.Node {
  return WRAPPERS.has(node.type) ? unwrap((node as t.ParenthesizedExpression).expression) : node;
}

function join(pieces: t.Node[]): Pattern {
  const joined: Pattern = { parts: [""], holes: [] };
  for (const piece of pieces) {
    const { parts, holes } = patternOf(piece) ?? { parts: ["", ""], holes: [piece as t.Expression] };
    joined.parts.push(joined.parts.pop() + (parts[0] as string), ...parts.slice(1));
    joined.holes.push(...holes);
  }
  return joined;
}

/** Undefined unless the expression is plainly a string. */
export function patternOf(expression: t.Node): Pattern | undefined {
  const node = unwrap(expression);
  if (t.isStringLiteral(node)) return { parts: [node.value], holes: [] };
  if (t.isTemplateLiteral(node)) {
    return {
      parts: node.quasis.map(({ value }) => value.cooked ?? value.raw),
      holes: node.expressions as t.Expression[],
    };
  }
  if (t.isBinaryExpression(node, { operator: "+" })) {
    return (patternOf(node.left) ?? patternOf(node.right)) && join([node.left, node.right]);
  }
  // What preset-env makes of a template.
  if (
    t.isCallExpression(node) &&
    t.isMemberExpression(node.callee) &&
    t.isIdentifier(node.callee.property, { name: "concat" })
  ) {
    return patternOf(node.callee.object) && join([node.callee.object, ...node.arguments]);
  }
  return undefined;
}

export function literalOf(expression: t.Node): string | undefined {
  const pattern = patternOf(expression);
  return pattern?.holes.length === 0 ? pattern.parts[0] : undefined;
}

type Scope = NodePath["scope"];

/** The value that a name was declared with, if it never gets another. */
function constantOf(node: t.Node, scope: Scope): { value: t.Node; scope: Scope } | undefined {
  const binding = t.isIdentifier(node) ? scope.getBinding(node.name) : undefined;
  const declarator = binding?.constant ? binding.path.node : undefined;
  const value = t.isVariableDeclarator(declarator) && t.isIdentifier(declarator.id) && declarator.init;
  return binding && value ? { value, scope: binding.path.scope } : undefined;
}

/** The patterns that an expression may match, looking through conditionals and constants. */
export function possiblePatterns(expression: t.Node, scope: Scope, seen = new Set<t.Node>()): string[][] {
  const node = unwrap(expression);
  if (seen.has(node)) return [];
  seen.add(node);
  if (t.isConditionalExpression(node)) {
    return [node.consequent, node.alternate].flatMap((branch) => possiblePatterns(branch, scope, seen));
  }
  // As coverage counters make of a branch.
  if (t.isSequenceExpression(node)) return possiblePatterns(node.expressions.at(-1) as t.Node, scope, seen);
  const constant = constantOf(node, scope);
  if (constant) return possiblePatterns(constant.value, constant.scope, seen);
  const pattern = patternOf(node);
  return pattern ? [pattern.parts] : [];
}

const STRING_FUNCTIONS = ["String", "import.meta.resolve", "require.resolve"];
const STRING_NAMES = /^((process|import\.meta)\.env\.|(import\.meta\.(url|filename)|__filename)$)/;
const GLOBAL_OBJECTS = ["globalThis", "self", "window", "global", "arguments"];

/** False where the expression is plainly a string or a URL. With a scope, it looks through constants. */
export function mayBeSource(expression: t.Node, scope?: Scope, seen = new Set<t.Node>()): boolean {
  const node = unwrap(expression);
  if (t.isLiteral(node) || t.isBinaryExpression(node) || seen.has(node)) return false;
  seen.add(node);
  const may = (part: t.Node): boolean => mayBeSource(part, scope, seen);
  if (t.isConditionalExpression(node)) return may(node.consequent) || may(node.alternate);
  if (t.isSequenceExpression(node)) return may(node.expressions.at(-1) as t.Node);
  if (t.isLogicalExpression(node)) return may(node.left) || may(node.right);
  if (t.isNewExpression(node)) return !t.isIdentifier(node.callee, { name: "URL" });
  if (t.isCallExpression(node)) {
    const callee = dottedName(node.callee);
    // preset-typescript wraps every computed specifier in this helper.
    if (callee?.includes("tsRewriteRelativeImportExtensions") && node.arguments[0]) return may(node.arguments[0]);
    return !patternOf(node) && !STRING_FUNCTIONS.includes(callee ?? "");
  }
  const constant = scope && constantOf(node, scope);
  if (constant) return mayBeSource(constant.value, constant.scope, seen);
  return !STRING_NAMES.test(dottedName(node) ?? "");
}

/** `a` or `a.b.c`, where nothing declares `a`. DefinePlugin may turn that into a string. */
export function isUndeclaredName(expression: t.Node, scope: Scope): boolean {
  const [root] = dottedName(unwrap(expression))?.split(".") ?? [];
  return root !== undefined && !GLOBAL_OBJECTS.includes(root) && !scope.hasBinding(root, true);
}

/** The text of `a`, `a.b.c` or `import.meta.x`. */
export function dottedName(node: t.Node): string | undefined {
  if (t.isIdentifier(node)) return node.name;
  if (t.isMetaProperty(node)) return `${node.meta.name}.${node.property.name}`;
  if (!t.isMemberExpression(node) || node.computed || !t.isIdentifier(node.property)) return undefined;
  const owner = dottedName(node.object);
  return owner && `${owner}.${node.property.name}`;
}

/** A literal, or an object of nothing else. */
export function isConstant(node: t.Node): boolean {
  if (t.isObjectExpression(node))
    return node.properties.every((each) => t.isObjectProperty(each) && !each.computed && isConstant(each.value));
  return t.isImmutable(node) && !t.isJSX(node);
}

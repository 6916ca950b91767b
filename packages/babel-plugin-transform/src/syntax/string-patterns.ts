import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import { babelTypes, is, isName } from "./tree.js";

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

export const isWrapper = (node: t.Node): boolean => WRAPPERS.has(node.type);

export function unwrap(node: t.Node): t.Node {
  return isWrapper(node) ? unwrap((node as t.ParenthesizedExpression).expression) : node;
}

/** What a concatenation joins, and the pieces that can make it a string. preset-env makes `concat` calls of a template. */
function piecesOf(node: t.Node): { pieces: t.Node[]; deciding: t.Node[] } | undefined {
  if (is("BinaryExpression", node) && node.operator === "+")
    return { pieces: [node.left, node.right], deciding: [node.right, node.left] };
  if (!is("CallExpression", node) || !is("MemberExpression", node.callee)) return undefined;
  const { object, property } = node.callee;
  return isName("concat", property) ? { pieces: [object, ...node.arguments], deciding: [object] } : undefined;
}

/** Whether it is plainly a string. `known` keeps a long chain from being read again at each link. */
function isString(expression: t.Node, known = new Map<t.Node, boolean>()): boolean {
  const node = unwrap(expression);
  if (is("StringLiteral", node) || is("TemplateLiteral", node)) return true;
  if (!known.has(node)) known.set(node, !!piecesOf(node)?.deciding.some((piece) => isString(piece, known)));
  return known.get(node) as boolean;
}

/** Undefined unless the expression is plainly a string. */
export function patternOf(expression: t.Node): Pattern | undefined {
  const known = new Map<t.Node, boolean>();
  if (!isString(expression, known)) return undefined;

  const pattern: Pattern = { parts: [""], holes: [] };
  const addText = (text: string): void => void (pattern.parts[pattern.holes.length] += text);
  const addHole = (hole: t.Node): void => {
    pattern.holes.push(hole as t.Expression);
    pattern.parts.push("");
  };
  const add = (piece: t.Node): void => {
    const node = unwrap(piece);
    if (is("StringLiteral", node)) return addText(node.value);
    if (!is("TemplateLiteral", node))
      return isString(node, known) ? piecesOf(node)?.pieces.forEach(add) : addHole(piece);
    node.quasis.forEach(({ value }, index) => {
      if (index > 0) addHole(node.expressions[index - 1] as t.Node);
      addText(value.cooked ?? value.raw);
    });
  };
  add(expression);
  return pattern;
}

export function literalOf(expression: t.Node): string | undefined {
  const pattern = patternOf(expression);
  return pattern?.holes.length === 0 ? pattern.parts[0] : undefined;
}

type Scope = NodePath["scope"];

/** The value that a name was declared with, if it never gets another. */
function constantOf(node: t.Node, scope: Scope): { value: t.Node; scope: Scope } | undefined {
  const binding = is("Identifier", node) ? scope.getBinding(node.name) : undefined;
  const declarator = binding?.constant ? binding.path.node : undefined;
  const value = is("VariableDeclarator", declarator) && is("Identifier", declarator.id) && declarator.init;
  return binding && value ? { value, scope: binding.path.scope } : undefined;
}

/** Each call looks again, so a longer chain of constants would take quadratic time. */
const MAX_CONSTANTS = 100;

/**
 * The expressions whose value this one may have, in the order of the text.
 *
 * @param scope With one, it looks through constants.
 * @param alternativesOf For more kinds of expression than conditionals.
 */
function possibleValues(expression: t.Node, scope?: Scope, alternativesOf = branchesOf): t.Node[] {
  const values: t.Node[] = [];
  const seen = new Set<t.Node>();
  let constants = 0;
  const pending = [{ value: expression, scope }];
  for (let next; (next = pending.pop());) {
    const node = unwrap(next.value);
    if (seen.has(node)) continue;
    seen.add(node);
    const constant = next.scope && constants < MAX_CONSTANTS && constantOf(node, next.scope);
    const alternatives = alternativesOf(node);
    if (constant) {
      constants++;
      pending.push(constant);
    } else if (alternatives) for (const value of alternatives.reverse()) pending.push({ value, scope: next.scope });
    else values.push(node);
  }
  return values;
}

function branchesOf(node: t.Node): t.Node[] | undefined {
  if (is("ConditionalExpression", node)) return [node.consequent, node.alternate];
  // As coverage counters make of a branch.
  return is("SequenceExpression", node) ? node.expressions.slice(-1) : undefined;
}

/** The patterns that an expression may match, looking through conditionals and constants. */
export function possiblePatterns(expression: t.Node, scope: Scope): string[][] {
  return possibleValues(expression, scope)
    .map((value) => patternOf(value)?.parts)
    .filter((parts) => parts !== undefined);
}

/** The same, and through `||` and `??` too, for where a guess too many does no harm. */
export function possibleSpecifiers(expression: t.Node, scope: Scope): string[][] {
  return possibleValues(expression, scope, operandsOf).flatMap((value) => possiblePatterns(value, scope));
}

const STRING_FUNCTIONS = ["String", "import.meta.resolve", "require.resolve"];
const STRING_NAMES = /^((process|import\.meta)\.env\.|(import\.meta\.(url|filename)|__filename)$)/;
const GLOBAL_OBJECTS = ["globalThis", "self", "window", "global", "arguments"];

/** `branchesOf`, and the operands of `||`, `&&` and `??`. */
function operandsOf(node: t.Node): t.Node[] | undefined {
  if (is("LogicalExpression", node)) return [node.left, node.right];
  // preset-typescript wraps every computed specifier in this helper.
  const isWrapped =
    is("CallExpression", node) && dottedName(node.callee)?.includes("tsRewriteRelativeImportExtensions");
  return isWrapped ? node.arguments.slice(0, 1) : branchesOf(node);
}

function isStringOrURL(node: t.Node): boolean {
  if (node.type.endsWith("Literal") || is("BinaryExpression", node)) return true;
  if (is("NewExpression", node)) return isName("URL", node.callee);
  if (is("CallExpression", node)) return isString(node) || STRING_FUNCTIONS.includes(dottedName(node.callee) ?? "");
  return STRING_NAMES.test(dottedName(node) ?? "");
}

/** False where the expression is plainly a string or a URL. With a scope, it looks through constants. */
export function mayBeSource(expression: t.Node, scope?: Scope): boolean {
  return !possibleValues(expression, scope, operandsOf).every(isStringOrURL);
}

/** `a` or `a.b.c`, where nothing declares `a`. DefinePlugin may turn that into a string. */
export function isUndeclaredName(expression: t.Node, scope: Scope): boolean {
  const [root] = dottedName(unwrap(expression))?.split(".") ?? [];
  return root !== undefined && !GLOBAL_OBJECTS.includes(root) && !scope.hasBinding(root, true);
}

/** The text of `a`, `a.b.c` or `import.meta.x`. */
function dottedName(node: t.Node): string | undefined {
  if (is("Identifier", node)) return node.name;
  if (is("MetaProperty", node)) return `${node.meta.name}.${node.property.name}`;
  if (!is("MemberExpression", node) || node.computed || !is("Identifier", node.property)) return undefined;
  const owner = dottedName(node.object);
  return owner && `${owner}.${node.property.name}`;
}

/** A literal, or an object of nothing else. */
export function isConstant(node: t.Node): boolean {
  if (is("ObjectExpression", node))
    return node.properties.every((each) => is("ObjectProperty", each) && !each.computed && isConstant(each.value));
  return babelTypes().isImmutable(node) && !babelTypes().isJSX(node);
}

/** Whether it can be written twice. A bundler may know the value of a name, as with DefinePlugin. */
export function isRepeatable(node: t.Node, scope: Scope): boolean {
  return isConstant(node) || (is("Identifier", node) && node.name !== "arguments") || isUndeclaredName(node, scope);
}

// Reads what Babel, tsc, SWC and Rollup make of imports and re-exports in CommonJS.
import type * as t from "@babel/types";
import { getOrCreate } from "../memo.js";
import { is, isName, nameOf, nodesIn, someNode } from "./tree.js";

/** An export whose value is `local`, `local.imported` or `helper(local).imported`. */
export interface CompiledExport {
  name: string;
  /** The statement or property that defines it. */
  node: t.Node;
  imported: string | null;
  helper?: t.Node;
}

/** A `require` at the top level. */
export interface CompiledImport {
  specifier: string;
  statement: t.Statement;
  call: t.CallExpression;
  /** The call, with any interop around it. */
  value: t.Node;
  localName?: string;
  exports: CompiledExport[];
  /** The statement that re-exports all its names. */
  star?: t.Statement;
}

export interface CompiledModule {
  imports: CompiledImport[];
  /** By each exported name, the statements or properties that give it a value. */
  definitions: Map<string, t.Node[]>;
  /** Each link of `exports.a = exports.b = void 0`. */
  placeholders: [name: string, link: t.AssignmentExpression][];
  /** It sets `module.exports`, so `exports` is not what importers get. */
  replacesExports: boolean;
}

const namesIn = (node: t.Node): string =>
  nodesIn([node])
    .map((each) => (is("Identifier", each) ? each.name : ""))
    .join(" ")
    .trim();
const calls = (pattern: RegExp, node: t.Node | null | undefined): boolean =>
  is("CallExpression", node) && pattern.test(namesIn(node.callee));
const firstArgumentOf = (call: unknown): t.Node | undefined => (call as t.CallExpression).arguments[0];

const INTEROP = /interop|__import(Star|Default)/i;

function requireIn(value: t.Node | null | undefined): Pick<CompiledImport, "specifier" | "call" | "value"> | undefined {
  let call = value;
  while (calls(INTEROP, call)) call = firstArgumentOf(call);
  const source = calls(/^require$/, call) ? firstArgumentOf(call) : undefined;
  return is("StringLiteral", source)
    ? { specifier: source.value, call: call as t.CallExpression, value: value as t.Node }
    : undefined;
}

function keyOf(node: t.Node): string | undefined {
  const {
    key,
    property = key,
    computed,
  } = node as Partial<t.ObjectMethod & Omit<t.MemberExpression, "type">> as Record<string, t.Node | undefined>;
  return is("StringLiteral", property) || (is("Identifier", property) && !computed) ? nameOf(property) : undefined;
}

const exportNamedBy = (node: t.Node): string | undefined =>
  is("MemberExpression", node) && isName("exports", node.object) ? keyOf(node) : undefined;

/** What a getter gives, if that is all that it does. */
function resultOf(property: t.Node | undefined): t.Node | null | undefined {
  const { body } = ((is("ObjectProperty", property) ? property.value : property) ?? {}) as { body?: t.Node };
  const [only] = is("BlockStatement", body) ? body.body : [];
  return is("ReturnStatement", only) ? only.argument : body;
}

type Definition = [name: string | undefined, node: t.Node, value: t.Node | null | undefined];

function definitionsIn(statement: t.Statement, expression: t.Expression): Definition[] {
  if (is("AssignmentExpression", expression) && expression.operator === "=")
    return [[exportNamedBy(expression.left), statement, expression.right]];
  if (!is("CallExpression", expression) || !isName("exports", expression.arguments[0])) return [];
  const [, second, third] = expression.arguments;
  if (calls(/^_export$/, expression) && is("ObjectExpression", second))
    return second.properties.map((property) => [keyOf(property), property, resultOf(property)]);
  if (!calls(/^Object defineProperty$/, expression) || !is("StringLiteral", second) || !is("ObjectExpression", third))
    return [];
  return [[second.value, statement, resultOf(third.properties.find((each) => keyOf(each) === "get"))]];
}

/** The variable in `Object.keys(variable).forEach(…)`, if that copies to `exports`. */
function copiedVariable(expression: t.Node): string | undefined {
  const [, name] =
    (is("CallExpression", expression) && /^forEach +(\S+) Object keys$/.exec(namesIn(expression.callee))) || [];
  return name && someNode(expression, (node) => isName("exports", node)) ? name : undefined;
}

export function readCompiled({ body }: t.Program): CompiledModule {
  const found: CompiledModule = { imports: [], definitions: new Map(), placeholders: [], replacesExports: false };
  const byLocal = new Map<string | undefined, CompiledImport>();
  const definitions: Definition[] = [];
  const add = (
    statement: t.Statement,
    value: t.Node | null | undefined,
    rest: Partial<CompiledImport>,
  ): CompiledImport | undefined => {
    const required = requireIn(value);
    return required && found.imports[found.imports.push({ ...required, statement, exports: [], ...rest }) - 1];
  };

  for (const statement of body) {
    const [only, other] = is("VariableDeclaration", statement) ? statement.declarations : [];
    const imported = is("Identifier", only?.id) && !other && add(statement, only.init, { localName: only.id.name });
    if (imported) byLocal.set(imported.localName, imported);
    const expression = is("ExpressionStatement", statement) ? statement.expression : undefined;
    // `0 && (module.exports = …)` only tells Node the names.
    if (!is("LogicalExpression", expression))
      found.replacesExports ||= someNode(
        statement,
        (node) => is("MemberExpression", node) && isName("module", node.object) && keyOf(node) === "exports",
      );
    if (!expression) continue;

    const links: CompiledModule["placeholders"] = [];
    let last: t.Node = expression;
    for (; is("AssignmentExpression", last); last = last.right) links.push([exportNamedBy(last.left) ?? "", last]);
    if (is("UnaryExpression", last) && last.operator === "void") found.placeholders = found.placeholders.concat(links);
    else if (calls(/export_?star/i, expression)) add(statement, firstArgumentOf(expression), { star: statement });
    else if (copiedVariable(expression))
      Object.assign(byLocal.get(copiedVariable(expression)) ?? {}, { star: statement });
    else
      for (const [name, node, value] of definitionsIn(statement, expression))
        if (name !== undefined) {
          getOrCreate(found.definitions, name, () => []).push(node);
          // As in `exports.ns = __importStar(require("./ns"))`.
          if (
            !is("AssignmentExpression", expression) ||
            !add(statement, value, { exports: [{ name, node, imported: null }] })
          )
            definitions.push([name, node, value]);
        }
  }

  for (const [name = "", node, value] of definitions) {
    const [holder, imported] = is("MemberExpression", value) ? [value.object, keyOf(value)] : [value, null];
    const [local, helper] = calls(INTEROP, holder)
      ? [firstArgumentOf(holder), (holder as t.CallExpression).callee]
      : [holder];
    if (is("Identifier", local) && imported !== undefined)
      byLocal.get(local.name)?.exports.push({ name, node, imported, helper });
  }
  return found;
}

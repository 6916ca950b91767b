import type { NodePath } from "@babel/core";
import { hasDirectEval } from "../syntax/references.js";
import { findTopLevelAwait } from "../syntax/top-level-await.js";
import { arrow, call, declare, importMeta, member, object, type Value } from "../babel/ast.js";
import type { LoadStrategies } from "./load-strategies.js";
import type { ImportEntry, ModuleTables } from "./module-tables.js";
import type { BodyNames } from "./rewrite-body.js";
import t = require("@babel/types");

const FORMAT = 1;

export interface RecordParts {
  id: string;
  tables: ModuleTables;
  names: BodyNames;
  /** The name of the body's parameter. */
  context: string;
  /** Absent if the runtime finds every module itself. */
  strategies?: LoadStrategies;
  /** Asked once the load strategies are known. */
  needsMeta?: () => boolean;
}

/** The body's first step: gives the linker a getter for each export, and lets it hand over those of the imports. */
function bindingStatements(program: NodePath<t.Program>, { names, context, tables }: RecordParts): t.Statement[] {
  const getters = [...names.getters.values()];
  const received = program.scope.generateUid("imports");
  const assign = (name: string, value: t.Expression): t.Statement =>
    t.expressionStatement(t.assignmentExpression("=", t.identifier(name), value));
  const entries = [...tables.imports.values()];
  const namespaceEntries = new Map(
    entries.flatMap(({ request, name }, index) => (name === null ? [[request, index] as const] : [])),
  );
  const getterAt = (index: number): t.Expression =>
    t.memberExpression(t.identifier(received), t.numericLiteral(index), true);
  /** A name from a deferred request, which only the `defer` option makes, evaluates the module and then costs no more. */
  const firstGetter = (getter: string, index: number): t.Expression => {
    const { request, name } = entries[index] as ImportEntry;
    if (name === null || tables.requests[request]?.phase !== "defer") return getterAt(index);
    const namespace = call(getterAt(namespaceEntries.get(request) as number));
    const replaceGetter = t.assignmentExpression("=", t.identifier(getter), getterAt(index));
    return arrow(
      t.sequenceExpression([t.binaryExpression("in", t.stringLiteral("default"), namespace), call(replaceGetter)]),
    );
  };
  const assignments = [
    ...getters.map((getter, index) => assign(getter, firstGetter(getter, index))),
    ...[...names.references].map(([name, variable]) =>
      assign(variable, call(member(context, "reference"), t.identifier(names.getters.get(name) as string), name)),
    ),
  ];
  const variables = [...getters, ...names.references.values()].map((name) => t.variableDeclarator(t.identifier(name)));
  const exported = [...names.bindings.keys()].map((name) => arrow(t.identifier(name)));
  const receive = getters.length > 0 ? arrow(t.blockStatement(assignments), received) : undefined;
  const bind = call(member(context, "bind"), exported, receive);
  return [...(variables.length > 0 ? [t.variableDeclaration("var", variables)] : []), t.expressionStatement(bind)];
}

/** Declares the namespaces and sources under their own names. Any other import is live, so no variable can hold it. */
function constantImports({ tables, names }: RecordParts): t.Statement[] {
  return [...tables.imports]
    .filter(([, { name }]) => name === null)
    .map(([local]) => declare("const", local, call(t.identifier(names.getters.get(local) as string))));
}

/** What must stand outside the record, at the top level of the file. */
export function outerStatements({ outerArguments }: BodyNames): t.Statement[] {
  return [...outerArguments].map(([use, name]) => {
    const value = t.identifier("arguments");
    return declare("const", name, arrow(use === "typeof" ? t.unaryExpression("typeof", value) : value));
  });
}

/** The runtime's ModuleDefinition, with the program's statements as its body. */
export function buildRecord(program: NodePath<t.Program>, parts: RecordParts): t.ObjectExpression {
  const { id, tables, names, context, strategies } = parts;
  const orNothing = (list: Value[]): Value => (list.length > 0 ? list : undefined);
  const isAsync = findTopLevelAwait(program.node) !== undefined;
  const requests = tables.requests.map((request) => {
    const { specifier, phase, type, byOption } = request;
    const strategy = strategies?.forRequest(request);
    return object({ specifier, phase: phase !== "evaluation" && phase, type, byOption, ...strategy });
  });
  const statements = [
    ...bindingStatements(program, parts),
    t.expressionStatement(t.yieldExpression()),
    ...(hasDirectEval(program) ? constantImports(parts) : []),
    ...program.node.body,
  ];

  return object({
    format: FORMAT,
    id,
    meta: parts.needsMeta?.() && importMeta(),
    requests: orNothing(requests),
    imports: orNothing([...tables.imports.values()].map(({ request, name }) => [request, name])),
    exports: orNothing([...tables.localExports].map(([name, local]) => [name, names.bindings.get(local)])),
    reexports: orNothing([...tables.indirectExports].map(([exported, { request, name }]) => [exported, request, name])),
    stars: orNothing(tables.stars),
    anonymousDefault: tables.anonymousDefault === undefined ? undefined : names.bindings.get(tables.anonymousDefault),
    async: isAsync,
    // The parentheses tell V8 to compile it at once, where it would otherwise parse it twice.
    body: t.parenthesizedExpression(
      t.functionExpression(null, [t.identifier(context)], t.blockStatement(statements), true, isAsync),
    ),
  }) as t.ObjectExpression;
}

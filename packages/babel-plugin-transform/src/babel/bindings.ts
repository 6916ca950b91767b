// What becomes of the names that a deferred import or a source import binds.
import template from "@babel/template";
import t = require("@babel/types");
import { requiredNamesOf, type ImportedBinding, type PlannedImport } from "../plan/types.js";
import { stemOf } from "../specifiers.js";
import { isCallee, isWriteTarget, memberUse, replaceReference, type Reference } from "../syntax/references.js";
import { isIdentifierName, type Place } from "../syntax/tree.js";
import { arrow, at, call, declare, exportName, getter, identifier, literal, member } from "./ast.js";
import { nameAfter } from "./names.js";
import type { DeferredCode } from "./output.js";
import type { SourceFile } from "./source-file.js";

/** What replaces one declaration. */
export interface Replacement {
  inPlace?: t.Statement;
  /** Runs before the module's own code. */
  header: t.Statement[];
  /** Runs after it. */
  footer?: t.Statement;
}

/** A hoisted function that computes its value once and then replaces itself. V8 inlines that away, but not `??=`. */
export function memoizedGetter(name: string, value: t.Expression): t.Statement {
  const replaceSelf = t.assignmentExpression("=", identifier(name), arrow(identifier("value")));
  const body = t.blockStatement([declare("const", "value", value), t.returnStatement(call(replaceSelf))]);
  // On one line.
  return Object.assign(t.functionDeclaration(identifier(name), [], body), { _compact: true });
}

/** Whether a call can take the reference's place. */
function isExpression({ path }: Reference): boolean {
  return t.isIdentifier(path.node) && !t.isExportSpecifier(path.parent) && !isWriteTarget(path);
}

const isPlainCall = ({ parentPath: access }: Place): boolean =>
  access?.node.type === "MemberExpression" && access.key === "callee" && access.parent.type === "CallExpression";

/** `ns.f(x)` becomes `Reflect.apply(exports.f, ns, [x])`, which has the same `this` and no trap of a Proxy to pass. */
function callWithReceiver(place: Place, exports: t.Expression, namespace: t.Expression): void {
  const { node: callee, parent } = place.parentPath as Place;
  const { arguments: elements } = parent as t.CallExpression;
  // Where there is no such export, the call as it was written gives the usual error.
  const failing = at(call({ ...(callee as t.MemberExpression), object: t.cloneNode(namespace) }), callee);
  replaceReference(place, exports);
  Object.assign(parent, {
    callee: at(member("Reflect", "apply"), callee),
    arguments: [
      t.logicalExpression("||", callee as t.Expression, failing),
      namespace,
      { type: "ArrayExpression", elements },
    ],
  });
}

type Make = () => t.Expression;

/** A JSX tag cannot hold a call, so it names an object with a getter for each of these. */
function tagObject(name: string, getters: Map<string, Make>): t.Statement[] {
  return getters.size > 0
    ? [declare("const", name, t.objectExpression([...getters].map(([key, make]) => getter(key, make()))))]
    : [];
}

/** For the namespace of a written `import defer`. */
function bindNamespace({ program }: SourceFile, planned: PlannedImport, exports: Make, namespace: Make): t.Statement[] {
  const [{ localName, uses } = { localName: "", uses: [] }] = planned.bindings;
  const escapes = planned.usedNames === undefined;
  const inTags = new Map<string, Make>();
  for (const reference of uses) {
    const { path, reachableInCycle } = reference;
    const use = memberUse(reference);
    if (use && t.isJSXIdentifier(path.node)) inTags.set(use.name, () => member(exports(), use.name));
    // Once the namespace escapes, a callee could compare its `this` with it.
    else if (use && !(escapes && use.isCall)) replaceReference(path, exports());
    else if (use && isPlainCall(path) && !program.scope.hasReference("Reflect"))
      callWithReceiver(path, exports(), reachableInCycle ? namespace() : identifier(localName));
    else if (reachableInCycle && isExpression(reference)) replaceReference(path, namespace());
  }
  return escapes && localName ? [declare("const", localName, namespace())] : tagObject(localName, inTags);
}

/** For an import that an option has chosen. Its namespace is the exports themselves. */
function bindOrdinary(
  { program }: SourceFile,
  { localName, name, uses }: ImportedBinding,
  exports: Make,
): t.Statement[] {
  const read = (): t.Expression =>
    name === null
      ? exports()
      : { type: "MemberExpression", object: exports(), property: exportName(name), computed: !isIdentifierName(name) };
  const inTags = new Map<string, Make>();
  let tags: string | undefined;
  for (const { path } of uses) {
    if (t.isJSXIdentifier(path.node)) {
      inTags.set(localName, read);
      const tag = t.jsxMemberExpression(
        t.jsxIdentifier((tags ??= nameAfter(program.scope, localName))),
        t.jsxIdentifier(localName),
      );
      replaceReference(path, tag as t.Node as t.Expression);
    } else if (isWriteTarget(path)) {
      const message = literal(`Assignment to the import "${localName}", which is constant.`);
      replaceReference(
        path,
        template.expression
          .ast`({ get value() { return ${read()}; }, set value(_) { throw new TypeError(${message}); } }).value`,
      );
    } else {
      replaceReference(
        path,
        name !== null && isCallee(path) ? t.sequenceExpression([literal(0), at(read(), path.node)]) : read(),
      );
    }
  }
  return tagObject(tags as string, inTags);
}

/** Has the runtime treat the import as the ordinary one that it was written as. */
function asOrdinaryImport(file: SourceFile, planned: PlannedImport, handle: t.Expression): t.Expression {
  // To `require`, a missing export is undefined.
  const names = file.usesRequire || file.output.allowsMissingExports ? [] : requiredNamesOf(planned);
  return file.prelude.callRuntime("expecting", handle, ...(names.length > 0 ? [planned.specifier, names] : []));
}

export function bindDeferred(file: SourceFile, planned: PlannedImport, code: DeferredCode): Replacement {
  const { node, specifier, chosenBy, bindings, reachableInCycle } = planned;
  const stem = (): string => (!chosenBy && bindings[0]?.localName) || t.toIdentifier(stemOf(specifier) || "module");
  // The handle gets a variable even if it is imported, since a bundler's getter for an import is slow in a hot call.
  const name = code.handle ? nameAfter(file.program.scope, stem()) : "";
  const handle = (): t.Expression => (reachableInCycle ? call(identifier(name)) : identifier(name));
  const {
    exports = () => member(handle(), "exports"),
    namespace = () => file.prelude.callRuntime("namespace", handle()),
  } = code;

  const header: t.Statement[] = [];
  if (code.handle) {
    const made = at(chosenBy ? asOrdinaryImport(file, planned, code.handle) : code.handle, node);
    if (reachableInCycle) header.push(memoizedGetter(name, made), t.expressionStatement(handle()));
    else header.push(at(declare("const", name, made), node));
  }
  header.push(
    ...(chosenBy
      ? bindings.flatMap((each) => bindOrdinary(file, each, exports))
      : bindNamespace(file, planned, exports, namespace)),
  );
  return { inPlace: code.inPlace, header, footer: code.finish && t.expressionStatement(code.finish(handle())) };
}

export function bindSource(file: SourceFile, planned: PlannedImport): Replacement {
  const { scope } = file.program;
  const [{ localName, uses } = { localName: scope.generateUid("unused"), uses: [] }] = planned.bindings;
  const source = file.output.source?.(file, planned, localName);
  if (!source) return { header: [] };
  at(source, planned.node);

  const inCycle = uses.filter((reference) => reference.reachableInCycle && isExpression(reference));
  if (inCycle.length === 0) return { header: [declare("const", localName, source)] };
  const name = nameAfter(scope, localName);
  for (const { path } of inCycle) replaceReference(path, call(identifier(name)));
  return { header: [memoizedGetter(name, source), declare("const", localName, call(identifier(name)))] };
}

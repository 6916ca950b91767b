// What becomes of the name that a phase import binds.
import t = require("@babel/types");
import { nameAfter } from "./names.js";
import {
  isWriteTarget,
  memberUse,
  replaceReference,
  usedNamesOf,
  type Place,
  type Reference,
} from "../syntax/references.js";
import { byOptionOf } from "../syntax/requests.js";
import { arrow, at, call, declare, getter, identifier, member } from "./ast.js";
import type { SourceFile } from "./source-file.js";
import type { DeferredCode, DeferredRequest, Host, PhaseImport } from "./output.js";
import type { Prelude } from "./prelude.js";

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

/** An ordinary import may name what `memberUse` will not, such as `toString`. */
function namedMember({ path: { parent, key } }: Reference, imported: Set<string>): string | undefined {
  if (key !== "object" || !t.isMemberExpression(parent) || parent.computed) return undefined;
  const { name } = parent.property as t.Identifier;
  return imported.has(name) ? name : undefined;
}

/** @param hasEval The file has a direct `eval`, which may do anything with the namespace. */
export function describeUses({ program }: SourceFile, declared: PhaseImport, hasEval: boolean): DeferredRequest {
  const { localName, references } = declared;
  const imported = new Set(byOptionOf(declared.path.node)?.names);
  const names = references.map((reference) => memberUse(reference)?.name ?? namedMember(reference, imported));
  const escapes = hasEval || !program.scope.getBinding(localName)?.constant;
  const usedNames = escapes ? undefined : usedNamesOf(names);
  return { ...declared, usedNames, reachableInCycle: references.some(({ reachableInCycle }) => reachableInCycle) };
}

/** Has the runtime treat the import as the ordinary one that it was written as. */
function asOrdinary(
  host: Host,
  sourceFile: SourceFile,
  prelude: Prelude,
  handle: t.Expression,
  specifier: string,
  names: string[],
): t.Expression {
  // To `require`, a missing export is undefined.
  const checks = names.length > 0 && !sourceFile.usesRequire && !host.allowsMissingExports;
  return checks ? prelude.callRuntime("expecting", handle, specifier, names) : prelude.callRuntime("expecting", handle);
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

export function bindDeferred(
  host: Host,
  sourceFile: SourceFile,
  prelude: Prelude,
  request: DeferredRequest,
  code: DeferredCode,
): Replacement {
  const { localName, references, reachableInCycle, path } = request;
  const byOption = byOptionOf(path.node);
  // An ordinary import's namespace is the exports themselves.
  const escapes = request.usedNames === undefined && !byOption;
  // The handle gets a variable even if it is imported, since a bundler's getter for an import is slow in a hot call.
  const name = code.handle ? nameAfter(sourceFile.program.scope, localName) : "";
  const handle = (): t.Expression => (reachableInCycle ? call(identifier(name)) : identifier(name));
  const { exports = () => member(handle(), "exports"), namespace = () => prelude.callRuntime("namespace", handle()) } =
    code;
  const header: t.Statement[] = [];
  if (code.handle) {
    const made = byOption
      ? asOrdinary(host, sourceFile, prelude, code.handle, request.specifier, byOption.names)
      : code.handle;
    at(made, path.node);
    if (reachableInCycle) header.push(memoizedGetter(name, made), t.expressionStatement(handle()));
    else header.push(at(declare("const", name, made), path.node));
  }

  const inTags = new Set<string>();
  for (const reference of references) {
    const use = memberUse(reference);
    // Once the namespace escapes, a callee could compare its `this` with it.
    if (use && t.isJSXIdentifier(reference.path.node)) {
      inTags.add(use.name);
    } else if (byOption || (use && !(escapes && use.isCall))) {
      replaceReference(reference.path, exports());
    } else if (use && isPlainCall(reference.path) && !sourceFile.program.scope.hasReference("Reflect")) {
      callWithReceiver(reference.path, exports(), reference.reachableInCycle ? namespace() : identifier(localName));
    } else if (reference.reachableInCycle && isExpression(reference)) {
      replaceReference(reference.path, namespace());
    }
  }
  if (escapes) header.push(declare("const", localName, namespace()));
  else if (inTags.size > 0) {
    // A JSX tag cannot hold a call.
    const getters = [...inTags].map((key) => getter(key, member(exports(), key)));
    header.push(declare("const", localName, t.objectExpression(getters)));
  }
  return { inPlace: code.inPlace, header, footer: code.finish && t.expressionStatement(code.finish(handle())) };
}

export function bindSource(
  sourceFile: SourceFile,
  request: PhaseImport,
  source: t.Expression | undefined,
): Replacement {
  const { localName, references } = request;
  if (!source) return { header: [] };
  at(source, request.path.node);

  const inCycle = references.filter((reference) => reference.reachableInCycle && isExpression(reference));
  if (inCycle.length === 0) return { header: [declare("const", localName, source)] };
  const name = nameAfter(sourceFile.program.scope, localName);
  for (const { path } of inCycle) replaceReference(path, call(identifier(name)));
  return { header: [memoizedGetter(name, source), declare("const", localName, call(identifier(name)))] };
}

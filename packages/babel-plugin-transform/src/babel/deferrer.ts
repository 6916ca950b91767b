// The `defer` option in host mode: the import becomes `import defer * as name`, and each binding a member of that.
import template from "@babel/template";
import { namespaceName } from "./names.js";
import { isCallee, isWriteTarget, replaceReference, type Place } from "../syntax/references.js";
import { deferByOption } from "../syntax/requests.js";
import { at, exportName, identifier, literal } from "./ast.js";
import { whyNotInTag, type Deferrer, type ImportedBinding, type OrdinaryImport } from "../plan/defer-option.js";
import type { SourceFile } from "./source-file.js";
import type { Host } from "./output.js";
import { isIdentifierName } from "../syntax/tree.js";
import t = require("@babel/types");

function replaceUse(place: Place, namespace: string, { localName, name }: ImportedBinding): void {
  const replace = (node: t.Node): void => replaceReference(place, node as t.Expression);
  if (t.isJSXIdentifier(place.node)) {
    const owner = t.jsxIdentifier(namespace);
    return replace(name === null ? owner : t.jsxMemberExpression(owner, t.jsxIdentifier(name)));
  }
  const owner = at(identifier(namespace), place.node);
  const read = name === null ? owner : t.memberExpression(owner, exportName(name), !isIdentifierName(name));
  if (isWriteTarget(place)) {
    const message = literal(`Assignment to the import "${localName}", which is constant.`);
    replace(
      template.expression
        .ast`({ get value() { return ${read}; }, set value(_) { throw new TypeError(${message}); } }).value`,
    );
  } else {
    replace(name !== null && isCallee(place) ? t.sequenceExpression([literal(0), at(read, place.node)]) : read);
  }
}

function convert({ program: { scope } }: SourceFile, { path, specifier, bindings }: OrdinaryImport): void {
  const namespace = namespaceName(scope, specifier);
  for (const binding of bindings) for (const { path: place } of binding.uses) replaceUse(place, namespace, binding);

  for (const { local } of path.node.specifiers) scope.removeBinding(local.name);
  path.node.specifiers = [t.importNamespaceSpecifier(identifier(namespace))];
  scope.registerDeclaration(path);
  const used = bindings.filter(({ uses }) => uses.length > 0).map(({ name }) => name);
  deferByOption(path.node, {
    names: [...new Set(used.filter((name) => name !== null))],
    onlyNamed: bindings.every(({ name }) => name !== null && name !== "default"),
  });
}

/** @param unsupported The reason, if the file can have no phase import. */
export function hostDeferrer(sourceFile: SourceFile, host: Host, unsupported: string | undefined): Deferrer {
  return {
    convert: (candidate) => convert(sourceFile, candidate),
    objection: ({ specifier, bindings }) =>
      unsupported ?? host.whyNotDeferred?.(sourceFile, specifier) ?? whyNotInTag(bindings),
  };
}

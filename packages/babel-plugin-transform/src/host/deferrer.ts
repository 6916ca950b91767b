// The `defer` option in host mode: the import becomes `import defer * as name`, and each binding a member of that.
import template from "@babel/template";
import t = require("@babel/types");
import { namespaceName } from "../analysis/names.js";
import { isCallee, isWriteTarget, replaceReference, type Place } from "../analysis/references.js";
import { deferByOption } from "../analysis/requests.js";
import { at, identifier, literal, member, someNode } from "../ast.js";
import { scan } from "../graph/scan.js";
import type { Deferrer, ImportedBinding, OrdinaryImport } from "../pipeline/defer-option.js";
import { isTypeScript } from "../specifiers.js";
import type { Unit } from "../unit.js";
import type { PluginHost } from "./generated.js";

function replaceUse(place: Place, namespace: string, { localName, name }: ImportedBinding): void {
  const replace = (node: t.Node): void => replaceReference(place, node as t.Expression);
  if (t.isJSXIdentifier(place.node)) {
    const owner = t.jsxIdentifier(namespace);
    return replace(name === null ? owner : t.jsxMemberExpression(owner, t.jsxIdentifier(name)));
  }
  const owner = at(identifier(namespace), place.node);
  const read =
    name === null
      ? owner
      : t.isValidIdentifier(name, false)
        ? member(owner, name)
        : t.memberExpression(owner, literal(name), true);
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

function convert({ program: { scope } }: Unit, { path, specifier, bindings }: OrdinaryImport): void {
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

function isUnwritableInTag({ name, uses }: ImportedBinding): boolean {
  return name !== null && !t.isValidIdentifier(name, false) && uses.some(({ path }) => t.isJSXIdentifier(path.node));
}

/** @param cannotDefer The reason, if the host can defer nothing. */
export function hostDeferrer(unit: Unit, cannotDefer: string | undefined, plugin: PluginHost | undefined): Deferrer {
  const { filename, host, program } = unit;
  let hasDecorators: boolean | undefined;
  return {
    cycleRisks: plugin?.cycleRisks,
    convert: (candidate) => convert(unit, candidate),
    objection({ specifier, bindings }) {
      if (cannotDefer !== undefined) return cannotDefer;
      if (host === "eager") return '{ host: "eager" } defers nothing';
      if (host === "jest" && !unit.usesRequire) return "Jest's ES module mode cannot defer";
      // There the types are still to be compiled, and may become references to the import.
      if (plugin && isTypeScript(filename ?? "") && (hasDecorators ??= someNode(program.node, t.isDecorator)))
        return "the file has decorators, whose metadata may need it";
      if (bindings.some(isUnwritableInTag)) return "a JSX tag cannot spell the name of its export";
      if (plugin || host !== "node" || unit.usesRequire || filename === undefined) return undefined;
      const cause = scan(specifier, filename, "import")?.chainToTLA?.at(-1);
      return (
        cause &&
        `Node cannot defer it, because of ${cause.endsWith(".wasm") ? "" : "top-level await in "}${unit.relative(cause)}`
      );
    },
  };
}

// In CommonJS a barrel's own exports are lazy. So mocks of it and of its modules apply, and any importer gains.
import t = require("@babel/types");
import { freeNames } from "../names.js";
import { importedName, loweredImportIn } from "../../syntax/requests.js";
import { arrow, call, declare, identifier, literal, member, requireCall, type Value } from "../ast.js";
import { barrelAt, starNamesOf } from "../../scan/barrels.js";
import { importsBack } from "../../scan/chains.js";
import { exploreImport, type BarrelRewrite, type ChosenReexport } from "../../plan/barrels-option.js";
import { isOrdinary } from "../../plan/defer-option.js";
import { interopFor, requireNamespace } from "../own-imports.js";
import { Prelude } from "../prelude.js";
import { insertStatements, removeStatements } from "../statements.js";
import type { SourceFile } from "../source-file.js";

/** The runtime's Reexport. */
function describeReexport(sourceFile: SourceFile, { specifier, names, target }: ChosenReexport): Value {
  if (!names) return ["*", arrow(requireCall(specifier)), target ? starNamesOf(target) : []];
  const needsInterop = [...names.values()].some((imported) => imported === null || imported === "default");
  const load = requireNamespace(sourceFile, specifier, needsInterop ? interopFor(sourceFile, specifier) : "none");
  return ["named", arrow(load), [...names].map(([name, imported]) => (name === imported ? [name] : [name, imported]))];
}

/** Code that never runs, from which Node learns the names for an ES module that imports this one. */
function namesForNode(reexports: ChosenReexport[]): t.Statement {
  const properties = reexports.flatMap(({ specifier, names }): t.ObjectExpression["properties"] =>
    names
      ? [...names.keys()].map((name) => t.objectProperty(literal(name), identifier("exports")))
      : [t.spreadElement(requireCall(specifier))],
  );
  const assignment = t.assignmentExpression("=", member("module", "exports"), t.objectExpression(properties));
  return Object.assign(t.expressionStatement(t.logicalExpression("&&", literal(0), assignment)), { _compact: true });
}

function makeLazy(sourceFile: SourceFile, prelude: Prelude, reexports: ChosenReexport[]): void {
  const { program } = sourceFile;
  const { body } = program.node;
  freeNames(sourceFile, program.scope, "require", "module", "exports");
  const start = program.scope.generateUid("start");
  const described = reexports.map((each) =>
    Object.assign(literal(describeReexport(sourceFile, each)), { _compact: true }),
  );
  const { assumptions } = sourceFile.file.opts;
  const isLoose = !!(assumptions?.constantReexports ?? sourceFile.optionsOf("transform-modules-commonjs")?.loose);
  prelude.add(
    declare("var", start, prelude.callRuntime("reexport", identifier("module"), described, isLoose || undefined)),
  );

  const kept = new Map(
    reexports.filter(({ isLazy }) => !isLazy).map(({ node, specifier }) => [node as t.Node, specifier]),
  );
  body.forEach((node, index) => {
    if (kept.has(node)) body[index] = t.importDeclaration([], t.stringLiteral(kept.get(node) as string));
  });
  removeStatements(sourceFile, new Set(reexports.map(({ node }) => node)));
  insertStatements(sourceFile, 0, [t.expressionStatement(call(identifier(start)))]);
  // Without any export, Babel would not mark the module as an ES module.
  body.push(namesForNode(reexports), t.exportNamedDeclaration());
}

export function commonJSBarrels(sourceFile: SourceFile): BarrelRewrite {
  const prelude = new Prelude(sourceFile, () => "v3/commonjs-barrels");
  /** By specifier. */
  const taken = new Map<string, string[]>();

  return {
    rewrite(reexports, imports) {
      if (reexports.length > 0) makeLazy(sourceFile, prelude, reexports);
      prelude.flush();
      for (const { node } of imports.filter(isOrdinary)) {
        const specifier = node.source.value;
        const names = node.specifiers.flatMap((each) => importedName(each, node) ?? []);
        const target = names.length > 0 ? exploreImport(sourceFile, specifier) : undefined;
        // A module that the barrel itself re-exports must not run its siblings at once, since they may need it first.
        if (target && barrelAt(target) && !importsBack(target, sourceFile.filename as string, false))
          taken.set(specifier, [...(taken.get(specifier) ?? []), ...names]);
      }
    },

    /** The imports have become `require` calls by now. */
    finish() {
      if (taken.size === 0) return;
      for (const statement of sourceFile.program.node.body) {
        const found = loweredImportIn(statement);
        const names = found && taken.get(found.source.value);
        if (names && taken.delete(found.source.value))
          Object.assign(found.call, prelude.callRuntime("take", { ...found.call }, names));
      }
      prelude.flush();
    },
  };
}

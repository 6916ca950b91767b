// In CommonJS a barrel's own exports are lazy. So mocks of it and of its modules apply, and any importer gains.
import t = require("@babel/types");
import type { PlannedImport, PlannedReexport } from "../../plan/types.js";
import { getOrCreate } from "../../memo.js";
import { isRequest, loweredImportIn } from "../../syntax/requests.js";
import { arrow, bareImport, call, declare, identifier, literal, member, requireCall, type Value } from "../ast.js";
import { freeNames } from "../names.js";
import { interopFor, requireNamespace } from "../own-imports.js";
import { Prelude } from "../prelude.js";
import type { SourceFile } from "../source-file.js";
import { insertStatements, removeStatements } from "../statements.js";

/** The runtime's Reexport. */
function describeReexport(sourceFile: SourceFile, { specifier, names, starNames }: PlannedReexport): Value {
  if (!names) return ["*", arrow(requireCall(specifier)), starNames];
  const needsInterop = [...names.values()].some((imported) => imported === null || imported === "default");
  const load = requireNamespace(sourceFile, specifier, needsInterop ? interopFor(sourceFile, specifier) : "none");
  return ["named", arrow(load), [...names].map(([name, imported]) => (name === imported ? [name] : [name, imported]))];
}

/** Code that never runs, from which Node learns the names for an ES module that imports this one. */
function namesForNode(reexports: PlannedReexport[]): t.Statement {
  const properties = reexports.flatMap(({ specifier, names }): t.ObjectExpression["properties"] =>
    names
      ? [...names.keys()].map((name) => t.objectProperty(literal(name), identifier("exports")))
      : [t.spreadElement(requireCall(specifier))],
  );
  const assignment = t.assignmentExpression("=", member("module", "exports"), t.objectExpression(properties));
  return Object.assign(t.expressionStatement(t.logicalExpression("&&", literal(0), assignment)), { _compact: true });
}

function makeLazy(sourceFile: SourceFile, prelude: Prelude, reexports: PlannedReexport[]): void {
  const { program } = sourceFile;
  const { body } = program.node;
  freeNames(sourceFile, program.scope, "require", "module", "exports");
  const start = program.scope.generateUid("start");
  // Which `export *` wins a name goes by the first mention of each module, in an import too.
  const mentions = new Map(
    body
      .filter(isRequest)
      .map(({ source }, index) => [source.value, index] as const)
      .reverse(),
  );
  const described = reexports
    .toSorted((left, right) => (mentions.get(left.specifier) ?? 0) - (mentions.get(right.specifier) ?? 0))
    .map((each) => Object.assign(literal(describeReexport(sourceFile, each)), { _compact: true }));
  const isLoose = sourceFile.copiesReexports || undefined;
  prelude.add(declare("var", start, prelude.callRuntime("reexport", identifier("module"), described, isLoose)));

  const kept = new Map(
    reexports.filter(({ reason }) => reason).map(({ node, specifier }) => [node as t.Node, specifier]),
  );
  body.forEach((node, index) => {
    if (kept.has(node)) body[index] = bareImport(kept.get(node) as string);
  });
  removeStatements(sourceFile, new Set(reexports.map(({ node }) => node)));
  insertStatements(sourceFile, 0, [t.expressionStatement(call(identifier(start)))]);
  // Without any export, Babel would not mark the module as an ES module.
  body.push(namesForNode(reexports), t.exportNamedDeclaration());
}

/** Gives what is left to do once the imports have become `require` calls. */
export function applyLazyExports(file: SourceFile, reexports: PlannedReexport[], imports: PlannedImport[]): () => void {
  const prelude = new Prelude(file, () => "v3/commonjs-barrels");
  if (reexports.length > 0) makeLazy(file, prelude, reexports);
  prelude.flush();
  const bySpecifier = new Map<string, string[]>();
  for (const { specifier, eagerNames } of imports)
    if (eagerNames) getOrCreate(bySpecifier, specifier, () => []).push(...eagerNames);

  return () => {
    for (const statement of bySpecifier.size > 0 ? file.program.node.body : []) {
      const found = loweredImportIn(statement);
      const names = found && bySpecifier.get(found.source.value);
      if (names && bySpecifier.delete(found.source.value))
        Object.assign(found.call, prelude.callRuntime("take", { ...found.call }, names));
    }
    prelude.flush();
  };
}

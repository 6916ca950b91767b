import template from "@babel/template";
import { importsNodeWorker } from "../syntax/import-calls.js";
import { at, bareImport, call, identifier, importNamespace, member, type Value } from "../babel/ast.js";
import type { Output } from "../babel/output.js";
import { forEachMaskedCall } from "../babel/masked-calls.js";
import type { File, SourceFile } from "../babel/source-file.js";
import type { EntriesFor, IsEntry } from "./entries.js";
import { entryExports, exportAs } from "./entry-exports.js";
import { extractTables, type ModuleTables } from "./module-tables.js";
import { buildRecord, outerStatements } from "./record.js";
import { rewriteBody } from "./rewrite-body.js";
import { rewriteCalls, rewriteImportCall } from "./rewrite-calls.js";
import { LoadStrategies, targetOf } from "./load-strategies.js";
import { compileScript } from "./script.js";
import t = require("@babel/types");

/** The export by which the runtime knows a non-entry's namespace. */
const RECORD_EXPORT = "__phaseImportsRecord";

function runEntry(strategies: LoadStrategies, tables: ModuleTables, runtime: string, record: Value): t.Statement[] {
  const { statements, mirrors } = entryExports(strategies, tables);
  const run = call(member(runtime, "runEntry"), record, mirrors.length > 0 ? mirrors : undefined);
  return [...statements, t.expressionStatement(t.awaitExpression(run))];
}

function define(sourceFile: SourceFile, tables: ModuleTables, record: t.Expression): t.Statement[] {
  const name = sourceFile.program.scope.generateUid("notAnEntry");
  const message = t.stringLiteral(
    `${sourceFile.name} was compiled with { mode: "exact" } and is not an entry, so only a compiled module can load it. ` +
      "Add it to the plugin's `entries`, or start from an entry.",
  );
  // With the module's own names, an uncompiled importer gets that message and not a link error. `then` would hijack import().
  const exported = new Set(["default", RECORD_EXPORT, ...tables.localExports.keys(), ...tables.indirectExports.keys()]);
  exported.delete("then");
  const specifiers = [...exported].map((each) => exportAs(name, each));
  const queue = t.identifier(sourceFile.program.scope.generateUid("records"));
  return [
    // The runtime takes the queue over before any microtask, if an entry is what is being loaded.
    // If not, the last record is the file that was asked for. On Node's hooks thread an uncaught error prints nothing.
    ...template.statements.ast`
      var ${name} = () => {
        var error = new Error(${message}), node = globalThis.process;
        if (node?.getBuiltinModule?.("worker_threads").isMainThread === false) node._rawDebug(error.message);
        throw error;
      };
      var ${queue} = globalThis[Symbol.for("phase-imports.records")] ||= [];
      if (!${queue}.taken) queueMicrotask(() => ${queue}.taken || ${queue}.at(-1)[0]());
    `,
    t.expressionStatement(call(member(t.cloneNode(queue), "push"), [t.identifier(name), record])),
    t.exportNamedDeclaration(null, specifiers),
  ];
}

/** webpack builds a worker only if it sees where the class comes from. The binding never changes, so it can stay native. */
function takeWorkerImports({ body }: t.Program): t.Statement[] {
  return body.flatMap((node) => {
    if (!t.isImportDeclaration(node)) return [];
    const taken = node.specifiers.filter((specifier) => importsNodeWorker(node, specifier));
    if (taken.length === 0) return [];
    node.specifiers = node.specifiers.filter((specifier) => !taken.includes(specifier));
    return t.importDeclaration(taken, t.cloneNode(node.source));
  });
}

/** Compiles a module to a record, in a file that is still an ES module. */
function compileExact(sourceFile: SourceFile, isEntry: IsEntry, byOption: Set<t.Node>): void {
  const { program, settings, filename, moduleTransform } = sourceFile;
  if (moduleTransform !== undefined) {
    throw new Error(
      `Exact mode writes ES modules, but another plugin turns them into ${moduleTransform}. ` +
        'Give preset-env { modules: false }, or use { mode: "host" } for this build (under "env": { "test": ... } for Jest).',
    );
  }
  if (filename === undefined)
    throw new Error('Exact mode needs Babel\'s "filename" option, to tell whether the file is an entry.');
  const strategies = new LoadStrategies(sourceFile, isEntry);
  if (sourceFile.isScript) return compileScript(sourceFile, strategies);

  const context = program.scope.generateUid("module");
  const hasImportCalls = rewriteCalls(program, (importCall) =>
    rewriteImportCall(importCall, { context: () => identifier(context), strategies }),
  );
  const workerImports = takeWorkerImports(program.node);
  const tables = extractTables(program, byOption);
  const names = rewriteBody(program, tables, context);
  const runtime = isEntry(filename) ? program.scope.generateUid("phase") : undefined;
  // A bundler resolves everything itself, and would write this machine's path in place of `import.meta.url`.
  const needsMeta = (): boolean =>
    !strategies.isForBundler && (runtime !== undefined || hasImportCalls || strategies.resolvesAtRunTime);
  const record = buildRecord(program, { id: sourceFile.name, tables, names, context, strategies, needsMeta });

  program.node.body = [
    ...(runtime ? [importNamespace(runtime, `${settings.runtime}/v1/exact`)] : []),
    ...(strategies.announcesEntry ? [bareImport(`${settings.runtime}/v1/imports-entry`)] : []),
    ...workerImports,
    ...strategies.imports,
    ...strategies.locators,
    ...outerStatements(names),
    ...(runtime ? runEntry(strategies, tables, runtime, record) : define(sourceFile, tables, record)),
  ];
  strategies.tracerHints.flush();
  program.node.sourceType = "module";
  t.addComments(program.node.body[0] as t.Statement, "leading", tables.comments);
}

/**
 * Has the runtime link the program.
 *
 * @param base The output that host mode would have, which tells what loads the files.
 */
export function exactOutput(base: Output, entriesFor: EntriesFor, file: File): Output {
  const { root, filename } = file.opts;
  const isEntry: IsEntry = (path) => entriesFor(root ?? process.cwd(), filename ?? undefined)(path);
  const { foldsImportCalls, runsTests } = base.traits ?? {};

  return {
    isBundler: base.isBundler,
    traits: { foldsImportCalls, runsTests, hasOtherTypes: true },
    whyCannotDefer(sourceFile, { specifier }) {
      const target = targetOf(sourceFile, isEntry, specifier);
      if (target.isEntry) return "it is an entry";
      if (target.file?.endsWith(".node")) return "it is a native addon";
      return !target.compiled && base.isBundler
        ? "in a bundle, exact mode runs an uncompiled module at load"
        : undefined;
    },
    // Other plugins may add imports, and must not lower the record's generator.
    wholeFile(sourceFile, plan, hasMaskedCalls) {
      if (hasMaskedCalls) {
        forEachMaskedCall(sourceFile.program, ({ path, phase, specifier, options }) => {
          path.replaceWith(at(Object.assign(t.importExpression(specifier, options), { phase }), path.node));
        });
      }
      const byOption = new Set<t.Node>(plan?.imports.filter(({ chosenBy }) => chosenBy).map(({ node }) => node));
      compileExact(sourceFile, entriesFor(sourceFile.root, sourceFile.filename), byOption);
    },
  };
}

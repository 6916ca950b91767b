// Host mode for a plugin that edits text, and so needs neither Babel's core nor its printer. A bundler answers
// asynchronously, so it is asked first. Then the file is planned, and then edited.
import type { NodePath } from "@babel/core";
import type * as t from "@babel/types";
import type MagicString from "magic-string";
import { changeOfCall, planCall } from "../../plan/calls.js";
import { targetOf } from "../../plan/generated.js";
import { planFile } from "../../plan/index.js";
import { exactTypeOf } from "../../plan/module-types.js";
import { explainPlan, reportWarnings } from "../../plan/report.js";
import { explainPassedOver, isExplaining, type RewriteNeeds } from "../../plan/screen.js";
import { isInOrderedCycle } from "../../plan/stay-ordinary.js";
import type { Host, PlannedImport } from "../../plan/types.js";
import type { GraphNode } from "../../scan/nodes.js";
import { relativePath } from "../../specifiers.js";
import { mayStartSource, readImportCall, type ImportCall } from "../../syntax/import-calls.js";
import { isRequest, isValue, phaseOf } from "../../syntax/requests.js";
import { is } from "../../syntax/tree.js";
import { editDeclarations, hoistImports, type Replacement } from "../../text/declarations.js";
import { CallEditor } from "../../text/import-calls.js";
import { TextFile } from "../../text/text-file.js";
import type { FoundTarget, PluginBundler } from "./bundler.js";
import { scanImport, type ScannedImport } from "./plugin-bundler.js";

/** What the bundler has said of the imports that the plan will ask about. */
async function askBundler(
  bundler: PluginBundler,
  file: TextFile,
  calls: ImportCall[],
  { option }: RewriteNeeds,
  own?: GraphNode,
): Promise<Host> {
  const requests = file.program.node.body.filter(isRequest).filter(isValue);
  const isNamed = (node: t.Node & { source: t.StringLiteral }): boolean =>
    is("ImportDeclaration", node) && !node.phase && node.specifiers.length > 0 && !!option?.(node.source.value);
  const specifiers = [
    ...requests.flatMap((node) =>
      option || node.attributes?.length || phaseOf(node) === "source" ? node.source.value : [],
    ),
    ...calls.filter(({ options, phase }) => options || phase === "source").flatMap(({ literal }) => literal ?? []),
  ];
  const paths = new Map(
    await Promise.all(specifiers.map(async (each) => [each, (await bundler.resolve(each))?.path] as const)),
  );
  const scan = (specifier: string): Promise<ScannedImport> => scanImport(bundler, { specifier, byOption: true }, true);
  const scans = await Promise.all(requests.filter(isNamed).map(({ source }) => scan(source.value)));
  const found = new Map<string, FoundTarget>(scans.map((scanned) => [scanned.specifier, scanned]));
  return {
    editsText: true,
    generatesHandles: true,
    resolve: (specifier) => paths.get(specifier),
    explore: (specifier) => found.get(specifier)?.target,
    exploreFile: () => own,
    whyCannotDefer: (planned) => bundler.whyCannotDefer?.(planned, found.get(planned.specifier) as FoundTarget, file),
  };
}

async function replacementOf(bundler: PluginBundler, host: Host, planned: PlannedImport): Promise<Replacement> {
  const { specifier, phase, chosenBy, bindings, reachableInCycle = false } = planned;
  const type = exactTypeOf(host, specifier, planned.type);
  if (phase === "source") return { specifier: bundler.request({ make: "source", specifier, type }), isHoisted: true };
  const isNamespace = chosenBy && bindings.some(({ name }) => name === null);
  return (await bundler.deferredImport?.({ ...targetOf(planned), type, isNamespace }, reachableInCycle)) as Replacement;
}

function findCalls(file: TextFile): { imports: ImportCall[]; workers: NodePath<t.NewExpression>[] } {
  const found: ReturnType<typeof findCalls> = { imports: [], workers: [] };
  file.program.getPath().traverse({
    ImportExpression: (path) => void found.imports.push(readImportCall(path) as ImportCall),
    NewExpression: (path) => void (mayStartSource(path) && found.workers.push(path)),
  });
  return found;
}

/**
 * Undefined if nothing has changed.
 *
 * @param dialect A name whose extension says how to read the code.
 */
export async function rewriteText(
  bundler: PluginBundler,
  code: string,
  dialect: string,
  needs: RewriteNeeds,
): Promise<MagicString | undefined> {
  const { root, importer, build, finish, importAtOnce = String } = bundler;
  const { phaseImports, hasAnyType, option, isNamed, guards } = needs;
  const hasCalls = guards || hasAnyType || phaseImports.some(({ isCall }) => isCall);
  const own = option && (await build.scanner.explore(bundler, importer, false));
  const mayChange = isNamed || hasCalls || phaseImports.length > 0 || needs.byBundler || isExplaining();
  if (!mayChange && !isInOrderedCycle({ exploreFile: () => own })) return undefined;

  let file: TextFile;
  let calls: ReturnType<typeof findCalls> = { imports: [], workers: [] };
  try {
    file = new TextFile(code, importer, root, dialect);
    if (hasCalls) calls = findCalls(file);
  } catch (error) {
    // A file with no phase syntax is the bundler's to read.
    if (phaseImports.length > 0) throw error;
    return void explainPassedOver(relativePath(root, importer), code, dialect, "its file cannot be parsed");
  }

  const host = await askBundler(bundler, file, calls.imports, needs, own);
  const options = { defer: option };
  const plan = planFile(file, host, options);
  reportWarnings(file, plan.warnings);
  explainPlan(file, plan, options);

  const phased = plan.imports.filter(({ phase }) => phase !== "evaluation");
  const replacements = await Promise.all(
    phased.map(async (each) => [each, await replacementOf(bundler, host, each)] as const),
  );
  editDeclarations(file, plan, new Map(replacements));
  if (plan.hoisted) hoistImports(file, plan.hoisted.before, plan.hoisted.specifiers.map(importAtOnce));

  const editor = new CallEditor(file, bundler);
  const mayGuard = guards || phaseImports.length > 0;
  if (mayGuard) for (const path of calls.workers) editor.guardWorker(path);
  for (const call of calls.imports) {
    const change = changeOfCall(call, host);
    if (change === "rewrite") reportWarnings(file, planCall(file, host, call).warnings);
    const isNative =
      call.phase === "defer" &&
      call.literal !== undefined &&
      !call.options &&
      (await bundler.defersCall?.(call.literal));
    if (!isNative && (change === "rewrite" || mayGuard)) editor.editImport(call, change);
  }
  await finish?.(file);
  return file.text.hasChanged() ? file.text : undefined;
}

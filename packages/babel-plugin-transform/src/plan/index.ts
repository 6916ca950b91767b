// Every decision about a file's declarations, as plain data. The printers, PHASE_IMPORTS_EXPLAIN and the trace's advice
// only read it. calls.ts has the same for an import call, which Babel must mask as soon as it meets it.
import type * as t from "@babel/types";
import { scan } from "../scan/scan.js";
import { isInNodeModules } from "../specifiers.js";
import { findReferences, hasDirectEval, memberUse, usedNamesOf } from "../syntax/references.js";
import { importedName, isRequest, isValue, phaseOf, readRequest, typeOf } from "../syntax/requests.js";
import { is } from "../syntax/tree.js";
import { barrelUnder, planImportsOfBarrels, planReexports } from "./barrels.js";
import { planHoisting } from "./cycle-imports.js";
import { assertTypeMatches, exactTypeOf } from "./module-types.js";
import type { OptionMatchers } from "./option-patterns.js";
import { warningOfScan } from "./scan-warnings.js";
import { isInOrderedCycle, whyImportStays } from "./stay-ordinary.js";
import type { Context, FilePlan, FileToPlan, Host, PlannedImport } from "./types.js";

/** Whether a statement needs a plan even without the options. */
export const hasPhaseOrAnyType = (node: t.Node): boolean =>
  (node.type === "ImportDeclaration" && !!node.phase) || (isRequest(node) && typeOf(node) === "any");

function readDeclarations({ file, host }: Context, plan: FilePlan): void {
  for (const node of file.program.node.body) {
    if (!isRequest(node) || !isValue(node)) continue;
    const [specifier, phase, type] = [node.source.value, phaseOf(node), typeOf(node)];
    const isImport = is("ImportDeclaration", node);
    if (hasPhaseOrAnyType(node)) assertTypeMatches(host, readRequest(node, file.buildError), file.buildError);
    if (type === "any" && !(isImport && node.phase))
      plan.anyTypes.push({ node, type: exactTypeOf(host, specifier, type) });
    const reason = phase === "defer" ? host.whyNoDeferring : undefined;
    if (isImport) plan.imports.push({ node, specifier, phase, type, bindings: [], reason });
  }
}

/** One search for all of them. */
function findUses({ program }: FileToPlan, imports: PlannedImport[]): void {
  if (imports.length === 0) return;
  const localNames = imports.flatMap(({ node }) => node.specifiers.map(({ local }) => local.name));
  const references = findReferences(program, localNames);
  const hasEval = hasDirectEval(program);
  for (const planned of imports) {
    const { node } = planned;
    planned.bindings = node.specifiers.filter(isValue).map((each) => ({
      localName: each.local.name,
      name: importedName(each, node),
      uses: references.get(each.local.name) ?? [],
    }));
    const names = planned.bindings.flatMap(({ name, uses }) => uses.map((use) => name ?? memberUse(use)?.name));
    planned.usedNames = hasEval ? undefined : usedNamesOf(names);
    planned.reachableInCycle = planned.bindings.some(({ uses }) => uses.some((use) => use.reachableInCycle));
  }
}

function applyDeferOption(context: Context, plan: FilePlan, candidates: PlannedImport[]): void {
  const { file, host, options } = context;
  // A package gets no warning, since the user cannot mend it.
  const warnsOf = (specifier: string): boolean =>
    options.defer?.(specifier) === "by name" && !(host.compilesPackages && isInNodeModules(file.filename ?? ""));

  for (const { node, specifier } of plan.reexports.filter(({ isNamed }) => !isNamed)) {
    if (is("ImportDeclaration", node) || !warnsOf(specifier)) continue;
    const message = `The \`defer\` option names "${specifier}", but this re-export of it runs at start-up. The \`barrels\` option makes re-exports lazy.`;
    plan.warnings.push({ node, message });
  }
  for (const planned of candidates) {
    const { node, specifier } = planned;
    planned.reason = whyImportStays(context, planned);
    if (planned.reason === undefined) Object.assign(planned, { phase: "defer", chosenBy: "defer" });
    else if (warnsOf(specifier)) {
      const message = `The \`defer\` option names "${specifier}", but its import on line ${node.loc?.start.line} stays ordinary: ${planned.reason}.`;
      plan.warnings.push({ node, message });
    }
  }
}

export function planFile(file: FileToPlan, host: Host, options: OptionMatchers = {}): FilePlan {
  const context: Context = { file, host, options };
  const plan: FilePlan = { imports: [], reexports: [], anyTypes: [], warnings: [] };
  readDeclarations(context, plan);

  const hasOption = !!(options.defer ?? options.barrels);
  if (hasOption) plan.reexports = planReexports(context);
  if (plan.reexports.some(({ reason }) => reason === undefined)) {
    const reexported = new Set<t.Node>(plan.reexports.map(({ node }) => node));
    plan.imports = plan.imports.filter(({ node }) => !reexported.has(node));
  }

  // An import with no position was added by another plugin, and is left alone.
  const candidates = new Set(
    plan.imports.filter(({ node, specifier }) => node.loc && !node.phase && options.defer?.(specifier)),
  );
  const isInCycle = (plan.isInOrderedCycle = hasOption && isInOrderedCycle(host));
  const needsUses = (each: PlannedImport): boolean =>
    each.phase !== "evaluation" ||
    isInCycle ||
    candidates.has(each) ||
    (host.barrels === "imports go past" && !!barrelUnder(context, each));
  findUses(file, plan.imports.filter(needsUses));

  if (options.defer) applyDeferOption(context, plan, [...candidates]);
  if (options.barrels && host.barrels) planImportsOfBarrels(context, plan.imports);
  if (isInCycle) plan.hoisted = planHoisting(context, plan);

  for (const planned of host.needsScans ? plan.imports : []) {
    const target = planned.phase === "defer" && host.explore(planned.specifier);
    if (!target) continue;
    planned.scan = scan(target, planned.specifier, file.filename as string, !host.usesRequire);
    plan.warnings.push(...warningOfScan(file, planned.node, planned.specifier, planned.scan));
  }
  return plan;
}

// The `barrels` option. CommonJS can have lazy exports. An ES module cannot, so its importers go past it.
import { importsBack } from "../scan/chains.js";
import { reexportPathOf, reexportPositions, starNamesOf, type ReexportStep } from "../scan/exports.js";
import type { GraphNode } from "../scan/nodes.js";
import { findReexports } from "../syntax/reexports.js";
import { importedName, isRequest, isValue, phaseOf } from "../syntax/requests.js";
import { namesOfBarrel } from "./barrel-names.js";
import { whyBarrelIsUnseen, whyBarrelLoadsFully, whyImportLoadsBarrel, whyReexportStays } from "./stay-ordinary.js";
import type { Context, PlannedImport, PlannedReexport, ReexportPath } from "./types.js";

export function planReexports(context: Context): PlannedReexport[] {
  const { file, host, options } = context;
  const found = findReexports(file.program.node);
  const ownNames = options.barrels && found.length > 0 && file.filename ? namesOfBarrel(file.filename) : [];
  return found.map((reexport) => {
    const { specifier, names } = reexport;
    const isNamed = !!options.barrels?.(specifier, ...ownNames);
    const reason = isNamed
      ? whyReexportStays(context, specifier)
      : `the \`barrels\` option ${options.barrels ? "leaves it out" : "is off"}`;
    const target = !names && options.barrels && host.barrels === "lazy exports" && host.explore(specifier);
    return { ...reexport, isNamed, reason, starNames: target ? starNamesOf(target) : [] };
  });
}

export function barrelUnder({ host, options }: Context, { specifier }: PlannedImport): GraphNode | undefined {
  const target = options.barrels && host.barrels ? host.explore(specifier) : undefined;
  return target?.summary?.barrel ? target : undefined;
}

const positionOf = (step: ReexportStep | undefined): number =>
  (step && reexportPositions(step.barrel).get(step.specifier as string)) ?? -1;

function inOrderOfReexports(left: ReexportStep[], right: ReexportStep[]): number {
  for (const [index, step] of left.entries()) {
    const difference = positionOf(step) - positionOf(right[index]);
    if (difference !== 0) return difference;
  }
  return left.length - right.length;
}

function pathsPast(context: Context, barrel: GraphNode, names: string[]): ReexportPath[] {
  const canPass = (each: GraphNode): boolean => whyBarrelLoadsFully(context, each) === undefined;
  return [...new Set(names)]
    .map((name) => ({ name, steps: reexportPathOf(barrel, name, canPass) }))
    .sort((left, right) => inOrderOfReexports(left.steps, right.steps))
    .map(({ name, steps }) => ({
      name,
      steps: steps.map(({ barrel: { path }, specifier, star }) => ({ barrel: path, specifier, star })),
    }));
}

/** Comes after the `defer` option has chosen its imports. */
export function planImportsOfBarrels(context: Context, imports: PlannedImport[]): void {
  const { file, host } = context;
  const later = new Set<unknown>(imports.filter(({ phase }) => phase !== "evaluation").map(({ node }) => node));
  const last = file.program.node.body.findLast(
    (node) => isRequest(node) && phaseOf(node) === "evaluation" && !later.has(node),
  );

  for (const planned of imports) {
    const { node, specifier, phase, type, usedNames } = planned;
    const barrel = phase === "source" || !node.loc ? undefined : barrelUnder(context, planned);
    if (!barrel) {
      const target = host.barrels === "imports go past" && host.explore(specifier);
      if (target) planned.whyBarrelLoadsFully = whyBarrelIsUnseen(target);
      continue;
    }
    // A module that the barrel itself re-exports must not run its siblings at once, since they may need it first.
    const isUnder = importsBack(barrel, file.filename as string, false);
    const eagerNames = isUnder ? [] : node.specifiers.filter(isValue).flatMap((each) => importedName(each, node) ?? []);
    if (host.barrels === "lazy exports") {
      if (phase === "evaluation" && eagerNames.length > 0) planned.eagerNames = eagerNames;
      continue;
    }
    planned.whyBarrelLoadsFully =
      phase === "evaluation"
        ? whyImportLoadsBarrel(context, planned, barrel, isUnder ? "under" : node === last ? "last" : undefined)
        : (whyBarrelLoadsFully(context, barrel) ??
          (usedNames && type === undefined ? undefined : "its namespace is needed as a whole"));
    if (planned.whyBarrelLoadsFully) continue;
    if (phase === "evaluation") Object.assign(planned, { phase: "defer", chosenBy: "barrels", eagerNames });
    planned.reexportPaths = pathsPast(context, barrel, [...(usedNames ?? []), ...(planned.eagerNames ?? [])]);
  }
}

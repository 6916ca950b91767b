// Tells the user of a plan: its warnings, and under PHASE_IMPORTS_EXPLAIN a line for each import and re-export.
import type * as t from "@babel/types";
import { cachedByFile } from "../scan/disk.js";
import { isRequest, isValue } from "../syntax/requests.js";
import type { OptionMatchers } from "./option-patterns.js";
import { explain, isExplaining } from "./screen.js";
import type { FilePlan, FileToPlan, PlannedImport, Warning } from "./types.js";

type Reported = FileToPlan & { warn(node: t.Node, message: string): void };

/** One cause gets one warning, however many imports it is under, until its file changes. */
const reportsOf = cachedByFile(() => ({ count: 0 }));

export function reportWarnings(file: Reported, warnings: Warning[]): void {
  for (const { node, message, cause } of warnings) {
    const reports = cause === undefined ? undefined : reportsOf(cause);
    if (!reports || reports.count++ === 0) file.warn(node, message);
  }
}

function outcomeOf(planned: PlannedImport, options: OptionMatchers): string {
  const { phase, chosenBy, reason, whyBarrelLoadsFully, reexportPaths, scan } = planned;
  if (phase === "source") return "is a source import";
  if (scan?.chainToAsync) return "runs at start-up: Node cannot load what is under it synchronously";
  if (phase === "defer" && !chosenBy && reason) return `runs at start-up: ${reason}`;
  const past = reexportPaths
    ? "goes past the barrel"
    : whyBarrelLoadsFully && `loads the whole barrel: ${whyBarrelLoadsFully}`;
  if (phase === "defer" && chosenBy !== "barrels") return past ? `is deferred, and ${past}` : "is deferred";
  if (past) return reason ? `${past}; it is not deferred: ${reason}` : past;
  return `stays ordinary: ${reason ?? `the \`defer\` option ${options.defer ? "leaves it out" : "is off"}`}`;
}

/** @param original The declarations as they were before other plugins ran. */
export function explainPlan(
  file: Reported,
  plan: FilePlan,
  options: OptionMatchers,
  original: Iterable<t.Node> = [],
): void {
  if (!isExplaining()) return;
  const outcomes = new Map<t.Node, string>(plan.imports.map((each) => [each.node, outcomeOf(each, options)]));
  for (const { node, isNamed, reason } of plan.reexports)
    if (isNamed || !outcomes.has(node))
      outcomes.set(node, reason ? `stays an ordinary re-export: ${reason}` : "is a lazy re-export");

  const name = file.filename ? file.relative(file.filename) : "unknown file";
  // One with no position was added by another plugin.
  const present = new Set<t.Node>(file.program.node.body.filter(isRequest));
  const written = [...new Set([...original, ...present])].filter(isRequest).filter(({ loc }) => loc);
  const lineOf = (node: t.Node): number => node.loc?.start.line ?? 0;
  const lines = new Set([...present].map(lineOf));
  for (const node of written.sort((left, right) => lineOf(left) - lineOf(right))) {
    const isGone = !present.has(node);
    if (isGone && lines.has(lineOf(node))) continue;
    const outcome = isGone
      ? "is gone: it is only of types, or another plugin has replaced it"
      : isValue(node)
        ? (outcomes.get(node) ?? "stays an ordinary re-export")
        : "is only of types";
    const isHoisted = plan.hoisted?.specifiers.includes(node.source.value);
    explain(
      name,
      lineOf(node),
      node.source.value,
      isHoisted ? `${outcome}; it runs before the cycle that uses it` : outcome,
    );
  }
}

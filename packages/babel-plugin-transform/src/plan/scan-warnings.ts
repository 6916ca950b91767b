import type * as t from "@babel/types";
import { cachedByFile } from "../scan/disk.js";
import { factsOf, limitMessage, TOO_MANY_REASON, tooLargeReason } from "../scan/module-facts.js";
import type { Scan } from "../scan/scan.js";
import type { SourceFile } from "../babel/source-file.js";

const LONGEST_CHAIN_SHOWN = 12;

/** One cause gets one warning, however many imports it is under, until its file changes. */
const reportsOf = cachedByFile(() => ({ count: 0 }));

function eagerMessage(sourceFile: SourceFile, specifier: string, chain: string[]): string {
  const cause = chain.at(-1) as string;
  const line = factsOf(cause)?.awaitsAt;
  const files = [sourceFile.filename ?? "", ...chain].map((file) => sourceFile.relative(file));
  if (files.length > LONGEST_CHAIN_SHOWN)
    files.splice(LONGEST_CHAIN_SHOWN / 2, files.length - LONGEST_CHAIN_SHOWN, "…");
  const start = `The deferred import "${specifier}" is evaluated at start-up, like any other that leads there, because of`;
  if (cause.endsWith(".node")) {
    return `${start} an import of a native addon:\n  ${files.join(" → ")}\nNode 22 cannot load that synchronously. Load it with a \`require\` from \`createRequire\`.`;
  }
  if (line === undefined) {
    return `${start} an ordinary import of Wasm:\n  ${files.join(" → ")}\nNode 22 cannot load that synchronously. Use \`import source\` for it.`;
  }
  const wayOut =
    chain.length === 1
      ? "The proposal never defers such a module, so exact mode evaluates it early too. Remove the await, or use an ordinary import."
      : 'Node cannot put off the modules above it. Use exact mode ({ mode: "exact" }) to defer those, or remove the await.';
  return `${start} top-level await at ${sourceFile.relative(cause)}:${line}:\n  ${files.join(" → ")}\n${wayOut}`;
}

/** Says what keeps Node from deferring the import, or kept the scan from telling. */
export function warnOfScan(
  sourceFile: SourceFile,
  node: t.Node,
  specifier: string,
  { chainToTLA, overLimit }: Scan,
): void {
  const cause = chainToTLA?.at(-1) ?? overLimit;
  if (cause === undefined) return;
  const reports = cause === true ? undefined : reportsOf(cause);
  if (reports && reports.count++ > 0) return;
  if (chainToTLA) sourceFile.warn(node, eagerMessage(sourceFile, specifier, chainToTLA));
  else
    sourceFile.warn(
      node,
      limitMessage(specifier, cause === true ? TOO_MANY_REASON : tooLargeReason(sourceFile.relative(cause))),
    );
}

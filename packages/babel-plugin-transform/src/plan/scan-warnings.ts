import type * as t from "@babel/types";
import { MAX_MODULES } from "../scan/module-graph.js";
import type { Scan } from "../scan/scan.js";
import { MAX_FILE_SIZE, summaryAt } from "../scan/summaries.js";
import type { FileToPlan, Warning } from "./types.js";

const LONGEST_CHAIN_SHOWN = 12;

/** @param tooLarge Names the file that could not be read. Without one, there were too many. */
export function limitMessage(specifier: string, tooLarge?: string): string {
  const reason = tooLarge
    ? `${tooLarge} is over the limit of ${MAX_FILE_SIZE / 2 ** 20} MB`
    : `there are more than ${MAX_MODULES} modules`;
  return (
    `The search for top-level await under "${specifier}" is incomplete: ${reason}. ` +
    "The import is deferred as if there were none; if there is, its first use will throw. " +
    'Exact mode ({ mode: "exact" }) needs no search.'
  );
}

function eagerMessage(file: FileToPlan, specifier: string, chain: string[]): string {
  const cause = chain.at(-1) as string;
  const line = summaryAt(cause)?.awaitsAt;
  const files = [file.filename ?? "", ...chain].map((path) => file.relative(path));
  if (files.length > LONGEST_CHAIN_SHOWN)
    files.splice(LONGEST_CHAIN_SHOWN / 2, files.length - LONGEST_CHAIN_SHOWN, "…");
  const because = (what: string, advice: string): string =>
    `The deferred import "${specifier}" is evaluated at start-up, like any other that leads there, because of ${what}:\n  ${files.join(" → ")}\n${advice}`;
  const onNode22 = (what: string, advice: string) => because(what, `Node 22 cannot load that synchronously. ${advice}`);
  if (cause.endsWith(".node"))
    return onNode22("an import of a native addon", "Load it with a `require` from `createRequire`.");
  if (line === undefined) return onNode22("an ordinary import of Wasm", "Use `import source` for it.");
  const wayOut =
    chain.length === 1
      ? "The proposal never defers such a module, so exact mode evaluates it early too. Remove the await, or use an ordinary import."
      : 'Node cannot put off the modules above it. Compile in exact mode ({ mode: "exact" }) to defer those, or remove the await.';
  return because(`top-level await at ${file.relative(cause)}:${line}`, wayOut);
}

/** What keeps Node from deferring the import, or kept the scan from telling. */
export function warningOfScan(
  file: FileToPlan,
  node: t.Node,
  specifier: string,
  { chainToAsync, overLimit }: Scan,
): Warning[] {
  if (chainToAsync) return [{ node, message: eagerMessage(file, specifier, chainToAsync), cause: chainToAsync.at(-1) }];
  if (overLimit === undefined) return [];
  const cause = overLimit === true ? undefined : overLimit;
  return [{ node, message: limitMessage(specifier, cause && file.relative(cause)), cause }];
}

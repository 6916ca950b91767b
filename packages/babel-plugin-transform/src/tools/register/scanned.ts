// What compiled output may rest on, besides its own file.
import type { GraphNode } from "../../scan/nodes.js";
import { summaryAt } from "../../scan/summaries.js";
import { hashOf } from "./builtins.js";

export interface ScannedFile {
  path: string;
  digest: string;
  imports: [specifier: string, target: string | undefined][];
}

/** Differs whenever an importer of the file might be compiled differently. Paths through barrels are only hints. */
export function digestOf(path: string, summary = summaryAt(path)): string {
  return hashOf(JSON.stringify([summary?.outline.requests, summary?.awaitsAt !== undefined]));
}

const reported = new Set<string>();

/** The files under one, that no earlier call gave. */
export function newlyScanned(root: GraphNode | undefined): ScannedFile[] {
  const pending = root ? [root] : [];
  const files: ScannedFile[] = [];
  for (const { path, summary, edges, component } of pending) {
    if (reported.has(path)) continue;
    reported.add(path);
    const targets = new Map(edges.map(({ specifier, target }) => [specifier, target.path]));
    // In a cycle, how a file uses its imports matters too. No other digest is like this one.
    const digest = (component?.members.length ?? 1) > 1 ? "in a cycle" : digestOf(path, summary);
    files.push({
      path,
      digest,
      imports: summary?.outline.requests.map(({ specifier }) => [specifier, targets.get(specifier)]) ?? [],
    });
    for (const { target } of edges) pending.push(target);
  }
  return files;
}

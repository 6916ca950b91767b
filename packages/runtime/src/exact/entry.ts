import { platform } from "#platform";
import type { ModuleDefinition } from "../linker/definition.js";
import { warnOfEarlyEvaluation } from "../linker/early-evaluation.js";
import { evaluateInTurn } from "../linker/evaluate-in-turn.js";
import { instantiate } from "../linker/instantiate.js";
import { link } from "../linker/link.js";
import { compiledModuleOf, entryOf } from "../linker/load-module.js";
import { loadRequestedModules } from "../linker/load.js";
import { linkerOf, type Module } from "../linker/module.js";
import { runSteps, type Steps } from "../linker/recursion.js";
import { awaitClaim, claimDependencies, loading } from "./define.js";
import { entryImporters } from "./entry-importers.js";
import { mirrorExports, type Mirrors } from "./mirrors.js";
import { untilDoneOrStalled } from "./stalled-chunks.js";

/** Whether the entry is in a cycle with a file that the host has yet to run. */
function hasPendingDependency(entry: Module): boolean {
  const seen = new Set([entry]);
  for (const module of seen) {
    for (const request of module.status === "unlinked" ? module.requests : []) {
      if (!request.module) continue;
      const compiled = compiledModuleOf(module.linker, request.module);
      const imported = compiled ?? entryOf(module, request);
      if (imported) seen.add(imported);
      else if (compiled === undefined || request.entry) return true;
    }
  }
  return false;
}

/** The host runs an entry's file before its importers', which then get to say when its program runs. */
function hasCompiledImporter(entry: Module): boolean {
  const importers = entryImporters();
  return importers.loading || (importers.exist && loading().unclaimed.size > 0) || hasPendingDependency(entry);
}

export function* loadAndLink(module: Module): Steps<void> {
  yield* loadRequestedModules(module);
  link(module);
  warnOfEarlyEvaluation(module, false);
}

export function runEntry(definition: ModuleDefinition, mirrors: Mirrors = []): Promise<void> | undefined {
  const linker = linkerOf(globalThis);
  const entry = instantiate(linker, definition);
  entry.onLinked = () => mirrorExports(entry, mirrors);
  linker.entries.set(definition.id, entry);
  if (definition.meta?.url) linker.byURL.set(definition.meta.url, entry);

  claimDependencies(entry);
  if (hasCompiledImporter(entry)) {
    awaitClaim(entry);
    return undefined;
  }
  const linking = runSteps(loadAndLink(entry));
  const program = linking ? evaluateAfter(linking, entry) : evaluateInTurn(entry);
  return program && untilDoneOrStalled(program, entry.name, mirrors.length > 0 || entry.starExports.length > 0);
}

async function evaluateAfter(linking: Promise<void>, entry: Module): Promise<void> {
  // The entry may be a worker's script.
  const release = platform.holdMessages();
  try {
    await linking;
  } finally {
    release();
  }
  await evaluateInTurn(entry);
}

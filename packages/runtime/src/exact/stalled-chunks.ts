// An entry's file awaits its program. Rollup may put a shared module in that file's chunk, and then a chunk
// that the program waits for imports the entry's, and so waits for the program. No host reports that.
import { warn } from "../shared/warn.js";
import { shared } from "../shared/registry.js";
import { reportUncaught } from "./uncaught.js";

const STALL_TIMEOUT_MS = 3000;

/** For each entry whose file is waiting, what to do about a chunk that does not arrive. */
function waitingEntries(): Set<(label: string) => void> {
  return shared("waiting-entries.1", globalThis, () => new Set<(label: string) => void>());
}

export async function loadChunk(load: () => Promise<object>, label: string): Promise<object> {
  // Only chunks that the host links can wait for each other; webpack links its own.
  if (!/\bimport\s*\(/.test(String(load))) return await load();
  const timer = setTimeout(() => {
    for (const onStall of waitingEntries()) onStall(label);
  }, STALL_TIMEOUT_MS);
  try {
    return await load();
  } finally {
    clearTimeout(timer);
  }
}

function stalled(entry: string, label: string, released: boolean): string {
  return (
    `The entry ${entry} has waited ${STALL_TIMEOUT_MS / 1000} seconds for the chunk of ${label}. If that is not just slow, ` +
    `the bundler made it import the entry's chunk, and each waits for the other. ` +
    (released ? "The entry's file now finishes ahead of its program, to let the chunk run. " : "") +
    "Give the modules that they share a chunk of their own (manualChunks), or turn off code splitting."
  );
}

/**
 * What an entry's file awaits: its program, or a stalled chunk.
 *
 * @param hasExports Such an entry keeps waiting, since the chunk may be slow and its importers would read them unset.
 */
export function untilDoneOrStalled(program: Promise<void>, entry: string, hasExports: boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    let fail: (error: unknown) => void = reject;
    const onStall = (label: string): void => {
      waitingEntries().delete(onStall);
      warn(stalled(entry, label, !hasExports));
      if (hasExports) return;
      fail = reportUncaught;
      resolve();
    };
    waitingEntries().add(onStall);
    // Not `then`, which a program can observe.
    void (async () => {
      try {
        resolve(await program);
      } catch (error) {
        fail(error);
      } finally {
        waitingEntries().delete(onStall);
      }
    })();
  });
}

import { AMBIGUOUS, type Module } from "../linker/module.js";
import { compiledExportNames, resolveExport } from "../linker/resolve-export.js";
import { unlessThrows } from "../shared/values.js";

/** An entry's exports. The setter is missing where the host links the name itself. */
export type Mirrors = [name: string, set?: (value: unknown) => void][];

/** Keeps the variables that an entry exports natively equal to the bindings behind them. */
export function mirrorExports(entry: Module, mirrors: Mirrors): void {
  for (const [name, set] of mirrors) {
    const binding = set && resolveExport(entry, name);
    if (!binding || binding === AMBIGUOUS) continue;
    // It throws in its dead zone. Its module reports when it has run.
    const update = (): void => unlessThrows(() => set(binding.get()));
    (binding.watchers ??= []).push(update);
    // Reading these early would evaluate an uncompiled module out of turn.
    if (binding.host && binding.host.status !== "evaluated") (binding.host.afterExecute ??= []).push(update);
    else update();
  }

  const mirrored = new Set(mirrors.map(([name]) => name));
  const missing = compiledExportNames(entry).find(
    (name) => !mirrored.has(name) && resolveExport(entry, name) !== AMBIGUOUS,
  );
  if (missing !== undefined) {
    throw new SyntaxError(
      `The entry ${entry.name} gets "${missing}" through \`export *\`, but did not when it was compiled. ` +
        "Compile it again, after clearing any Babel cache (node_modules/.cache), or re-export the name explicitly.",
    );
  }
}

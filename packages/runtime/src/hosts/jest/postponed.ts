// In Jest, what an option has put off must still come from the registry, and with the mocks, that its import had.
import { isEager } from "../../defer/eager.js";
import { showCallers } from "../../defer/stack.js";
import { shared } from "../../shared/registry.js";
import type { Exports } from "../../shared/values.js";
import { isInJest, ofProcess, type JestModule } from "./sandbox.js";
import { leadsToSetUp } from "./set-up.js";

/** For one test file, whose reset also loads this file again. Null once nothing is to be put off. */
const ofTestFile = (): { pending: (() => unknown)[] | null } => shared("jest", globalThis, () => ({ pending: [] }));

/** Outside its sandbox, as for a test environment, Jest compiles only what is loaded at once. */
export const mayPostpone = (): boolean => isInJest() && !isEager();

/** For a file that may reset the registry, or change a mock after its imports have run. */
export function stopPostponing(): void {
  const { pending } = ofTestFile();
  ofTestFile().pending = null;
  for (const load of pending ?? []) load();
}

/** @param specifierOf Is not needed for a package's barrel, which has said that it has no side effects. */
export function mustRunNow(importer: JestModule, load: () => unknown, specifierOf: () => string): boolean {
  if (!isInJest()) return false;
  const { pending } = ofTestFile();
  const { filename, main } = importer;
  // A set-up file's imports come before the test's mocks. The test's own would count towards its time-out.
  const isNeeded = (): boolean => !main || main.filename === filename || leadsToSetUp(importer, specifierOf());
  if (!pending || (!filename.includes("node_modules") && isNeeded())) return true;
  pending.push(load);
  return false;
}

/** Gives the check to make at a first use. Neither the configuration nor a package's code says ahead that it resets. */
export function watchForReset(importer: JestModule): () => void {
  const isGone = (module: JestModule["main"]): boolean => !module || importer.require.cache[module.filename] !== module;
  const isWatched = isInJest() && !isGone(importer);
  return () => {
    // Automock loads a module in a registry of its own, but leaves the test's.
    if (!isWatched || !isGone(importer) || !isGone(importer.main) || ofProcess().has("warned")) return;
    ofProcess().set("warned", "");
    // Suites silence the console.
    process.stderr.write(
      `PhaseImportsWarning: Jest reset its modules before ${importer.filename} first used an import that the \`defer\` ` +
        "or `barrels` option had put off. So it gets another instance, and may miss a mock. If the configuration has " +
        '"resetModules", move the options to the Jest entry, which knows that. Or set PHASE_IMPORTS_EAGER=1.\n',
    );
  };
}

/**
 * For a `require` in compiled CommonJS, of whose variable only members are used.
 *
 * @param load Also puts the exports in that variable, so that only the first use comes here.
 */
export function requireOnUse(importer: JestModule, specifier: string, load: () => Exports): Exports {
  let exports: Exports | undefined;
  const checkForReset = watchForReset(importer);
  function loaded(): Exports {
    try {
      return (exports ??= (checkForReset(), load()));
    } catch (error) {
      throw showCallers(error);
    }
  }
  if (!mayPostpone() || mustRunNow(importer, loaded, () => specifier)) return load();
  return new Proxy<Exports>(
    {},
    { get: (_, key: string) => loaded()[key], set: (_, key, value) => Reflect.set(loaded(), key, value) },
  );
}

// Vitest keeps transformed modules on the disk, and in its browser mode has the page keep them too.
import type { DevEnvironment } from "vite";
import { mayNeedRewriting } from "../../plan/screen.js";
import { isInNodeModules, withoutQuery } from "../../specifiers.js";
import type { LazyModules } from "./lazy-modules.js";

type DefineKey = (
  keyOf: (module: { environment: DevEnvironment; id: string; sourceCode: string }) => string | false,
) => void;

/** What this needs of the argument of `configureVitest`. */
export interface VitestContext {
  vitest: { invalidateFile(path: string): void };
  project: {
    config: { browser: { enabled: boolean }; setupFiles: string[] };
    vite: { environments: { client: DevEnvironment } };
    globTestFiles(): Promise<{ testFiles: string[] }>;
  };
  defineCacheKeyGenerator?: DefineKey;
  experimental_defineCacheKeyGenerator?: DefineKey;
}

export async function configureVitest(
  context: VitestContext,
  lazyModulesOf: (environment: DevEnvironment) => LazyModules,
): Promise<void> {
  const { vitest, project, defineCacheKeyGenerator = context.experimental_defineCacheKeyGenerator } = context;
  defineCacheKeyGenerator?.(({ environment, id, sourceCode }) => {
    // Such a file may import generated modules, which only this process knows.
    if (mayNeedRewriting(sourceCode, !isInNodeModules(id))) return false;
    return lazyModulesOf(environment).allowsCaching(() => vitest.invalidateFile(withoutQuery(id))) && "phase-imports";
  });
  if (!project.config.browser.enabled) return;
  // To learn of a deferred import later would take a reload, in the middle of the tests.
  const modules = lazyModulesOf(project.vite.environments.client);
  const { testFiles } = await project.globTestFiles();
  for (const file of [...project.config.setupFiles, ...testFiles]) await modules.lookAheadFrom(file);
}

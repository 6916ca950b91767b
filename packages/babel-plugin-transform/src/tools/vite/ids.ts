import type { Environment } from "vite";

/** The ids of the runtime's files start with this, and so do those of the modules that hold or run a lazy one. */
export const OWN_ID = "\0phase-imports/";
/** Served by the plugin, the runtime is neither pre-bundled nor left to Node, and a test's reset reaches it. */
export const RUNTIME_PREFIX = "phase-imports:runtime/";
/** A generated module stands beside its importer. */
export const GENERATED_ID = /\.phase-([a-zA-Z]+-[\w-]{8})\.m?js(?:\?|$)/;

export const isFacade = (id: string): boolean => GENERATED_ID.exec(id)?.[1]?.startsWith("facade-") ?? false;

export const isVitest = (): boolean => process.env.VITEST !== undefined;

/** Whether Vite's module runner runs the environment's code, as for server-side rendering and in Vitest. */
export function usesRunner({ config }: Environment): boolean {
  return !config.isBundled && config.dev.moduleRunnerTransform;
}

/** How the runtime knows a module: by URL in a browser, and by its exports in Vite's module runner. */
export function ownKey(environment: Environment): string {
  return usesRunner(environment) ? "__vite_ssr_exports__" : "import.meta.url";
}

/** A facade with this in it stands for an import that the user wrote as an ordinary one. */
export const BY_OPTION_COMMENT = "/* by the defer option */";

/** A small module that tells the runtime to hold the lazy modules that load next, or to run one. */
export const SIGNAL_ID = `${OWN_ID}signal/`;

/** By convention. A generated module that stands beside such a one is not meant. */
export const VIRTUAL_ID = /^(\0|\/@|virtual:)(?!.*\.phase-)/;

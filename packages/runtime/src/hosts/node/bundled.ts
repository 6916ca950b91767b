// Output for Node loads its modules from the disk, where a bundler that came afterwards has not put them.
import { isInWebpack } from "../../shared/in-webpack.js";
import { callerOf } from "../../source/caller.js";

export const BUNDLING_ADVICE =
  "Have the bundler run the plugin on the source files. If webpack or rspack does, set the plugin's `host` option to " +
  '"webpack". If this is a library, publish it with a second build ' +
  'for bundlers: see "Publishing a library" in the docs of phase-imports (docs/guide/libraries.md).';

/** Whether this code runs from anywhere but one of the runtime's own files. */
export function runtimeIsBundled(): boolean {
  const ownFile = (): string | undefined => callerOf(ownFile);
  return isInWebpack() || !/[\\/]v\d+[\\/][\w-]+\.js([?#]|$)/.test(ownFile() ?? "");
}

export function bundledAfterwards(label: string, cause?: unknown): Error {
  const message = `Cannot load ${label}: this code was compiled for Node and bundled afterwards, so the bundler never saw that import. ${BUNDLING_ADVICE}`;
  return Object.assign(new Error(message, { cause }), { code: "ERR_MODULE_NOT_FOUND" });
}

// What older versions of webpack and rspack lack. docs/guide/install.md has the lowest that are supported.
import type { Compiler } from "webpack";
import { getOrCreate } from "../../memo.js";
import type { Loader } from "./loader.js";

const LOWEST = { webpack: "5.73", rspack: "1.3" };

function bundlerOf(compiler: Compiler | undefined): { name: keyof typeof LOWEST; version: string } {
  // Before 5.1 a compiler does not tell.
  const { version = "5.0 or earlier", rspackVersion } = (compiler?.webpack ?? {}) as Record<string, string | undefined>;
  return rspackVersion ? { name: "rspack", version: rspackVersion } : { name: "webpack", version };
}

export const isRspack = (compiler: Compiler | undefined): boolean => bundlerOf(compiler).name === "rspack";

function isBefore(compiler: Compiler | undefined, versions: Partial<typeof LOWEST>): boolean {
  const { name, version } = bundlerOf(compiler);
  return version.localeCompare(versions[name] ?? "", "en", { numeric: true }) < 0;
}

export const parsesAttributes = (compiler: Compiler | undefined): boolean => !isBefore(compiler, { webpack: "5.92" });

export const showsGraph = (compiler: Compiler): boolean => !isBefore(compiler, { webpack: "5.1", rspack: "1.2" });

/** rspack 1.2 panics. */
export const canRebuild = (compiler: Compiler): boolean => !isBefore(compiler, { rspack: "1.3" });

/** Before 5.73, webpack does not run an async module at once when its dependencies have finished. */
export const isSupported = (compiler: Compiler): boolean => !isBefore(compiler, LOWEST);

/** @param subject What needs it. */
export function upgradeMessage(compiler: Compiler, subject: string): string {
  const { name, version } = bundlerOf(compiler);
  return `${subject} needs ${name} ${LOWEST[name]} or later, and this is ${version}. Upgrade ${name}.`;
}

/** By compilation, the module that carries the warning. It loses that if it is built again. */
const warnedIn = new WeakMap<object, string>();

/** Much works all the same, and what does not gets an error. */
export function warnIfUnsupported(loader: Loader): void {
  const { _compiler: compiler, _compilation: compilation, request } = loader;
  if (!compiler || !compilation || isSupported(compiler)) return;
  if (getOrCreate(warnedIn, compilation, () => request) === request)
    loader.emitWarning(new Error(upgradeMessage(compiler, "phase-imports")));
}

/** In watch mode, rspack may go on treating a module as async after the cause has gone. */
export const mayStayAsync = (compiler: Compiler): boolean => isRspack(compiler) && compiler.watchMode;

// test/assumptions watches what this takes for granted in Jest.
import { shared } from "../../shared/registry.js";

export interface JestModule {
  filename: string;
  /** The test file's module, or null while the set-up files run. */
  main: { filename: string } | null;
  require: NodeJS.Require;
}

export const isInJest = (): boolean => Symbol.for("jest-native-promise") in globalThis;

let store: Map<string, string> | undefined;

/** Lasts from one test file to the next. It holds only text, since an object would keep its sandbox alive. */
export function ofProcess(): Map<string, string> {
  const outside = (code: string): unknown => process.getBuiltinModule("vm").runInThisContext(code);
  const create = (): Map<string, string> => outside("new Map") as Map<string, string>;
  return (store ??= shared("jest-process", outside("globalThis") as typeof globalThis, create));
}

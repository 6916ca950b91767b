import type { BarrelTable } from "../../../../runtime/src/shared/compiler.js";

/** In the query of the module that has a barrel's own code. */
export const OWN_CODE = "phase-own";
/** Stands for that module's URL, which has any query of the barrel's too. */
export const OWN_CODE_URL = `${OWN_CODE}:`;

export interface Compiled {
  /** Undefined if the file needs no change. */
  code?: string;
  barrel?: BarrelTable;
  ownCode?: string;
  /** The specifiers that the `defer` option has put off. */
  deferred?: string[];
  /** Coverage is right only by its source map. */
  needsMap?: true;
  registersHooks?: true;
  /** It was compiled for a run in which a hook imports it. */
  isForHooks?: true;
}

/** The code is kept out of the JSON, which would be slower to read. */
export const toText = ({ code = "", ...rest }: Compiled): string => `${JSON.stringify(rest)}\n${code}`;

export function fromText(text: string): Compiled {
  const end = text.indexOf("\n");
  return Object.assign(JSON.parse(text.slice(0, end)) as Compiled, { code: text.slice(end + 1) || undefined });
}

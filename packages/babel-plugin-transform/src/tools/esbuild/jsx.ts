import { dirname } from "node:path";
import type { BuildOptions } from "esbuild";
import type * as tsconfig from "get-tsconfig";
import type { TextFile } from "../../text/text-file.js";
import { someNode } from "../../syntax/tree.js";
import { getOrCreate } from "../../memo.js";

const tsconfigs: tsconfig.Cache = new Map();
const found = new WeakMap<TextFile, Set<string>>();

function factoriesOf({ code, filename }: TextFile, options: BuildOptions): unknown[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
  const { getTsconfig, parseTsconfig } = require("get-tsconfig") as typeof tsconfig;
  const { tsconfigRaw: raw } = options;
  const configs = [
    typeof raw === "string" ? (JSON.parse(raw) as tsconfig.TsConfigJson) : raw,
    options.tsconfig ? parseTsconfig(options.tsconfig) : undefined,
    ...["tsconfig.json", "jsconfig.json"].map((name) => getTsconfig(dirname(filename), name, tsconfigs)?.config),
  ];
  const pragmas = code.split("@jsx").map((after) => after.split(/\s+/, 2)[1]);
  const settings = [options, ...configs.map((config) => config?.compilerOptions)] as Record<string, unknown>[];
  return [
    "React",
    ...pragmas.slice(1),
    ...settings.flatMap((each) => [each?.jsxFactory, each?.jsxFragment, each?.jsxFragmentFactory]),
  ];
}

/** The names that the file's JSX may be compiled to. esbuild lowers JSX after this plugin runs. */
export function namesUsedByJSX(file: TextFile, options: BuildOptions): Set<string> {
  return getOrCreate(found, file, () => {
    const hasJSX = file.code.includes("<") && someNode(file.program.node, ({ type }) => type.startsWith("JSX"));
    return new Set((hasJSX ? factoriesOf(file, options) : []).map((name) => String(name).split(".")[0] as string));
  });
}

// esbuild lowers JSX after this plugin runs, and so may add uses of an import.
import { dirname, resolve } from "node:path";
import type { BuildOptions } from "esbuild";
import type * as tsconfig from "get-tsconfig";
import { memoize } from "../../memo.js";
import { someNode } from "../../syntax/tree.js";
import type { TextFile } from "../../text/text-file.js";
import { unlessThrows } from "../../unless-throws.js";

/** Lasts for one build. If a tsconfig cannot be read, any name may be a factory. */
export function createJSXCheck(options: BuildOptions, root: string): (file: TextFile, name: string) => boolean {
  const cache: tsconfig.Cache = new Map();

  /** Either option takes the place of the files beside the source. */
  function tsconfigsFor(filename: string): (tsconfig.TsConfigJson | undefined)[] {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
    const { getTsconfig, parseTsconfig } = require("get-tsconfig") as typeof tsconfig;
    const { tsconfig: path = "tsconfigRaw.json", tsconfigRaw: raw } = options;
    if (raw === undefined && !options.tsconfig)
      return ["tsconfig.json", "jsconfig.json"].map((name) => getTsconfig(dirname(filename), name, cache)?.config);
    // The library reads only files, but takes their text from its cache.
    if (raw) cache.set(`readFileSync:${resolve(root, path)}:utf8`, typeof raw === "string" ? raw : JSON.stringify(raw));
    return [parseTsconfig(resolve(root, path), cache)];
  }

  const factoriesIn = memoize(({ code, program, filename }: TextFile): string[] | undefined => {
    if (!code.includes("<") || !someNode(program.node, ({ type }) => type.startsWith("JSX"))) return [];
    const configs = unlessThrows(() => tsconfigsFor(filename).map((each) => each?.compilerOptions));
    const settings = [options, ...(configs ?? [])] as (Record<string, unknown> | undefined)[];
    const [, ...pragmas] = code.split("@jsx").map((after) => after.split(/\s+/, 2)[1]);
    const named = settings.flatMap((each) => [each?.jsxFactory, each?.jsxFragment, each?.jsxFragmentFactory]);
    return configs && ["React", ...pragmas, ...named].map((name) => String(name).split(".")[0] as string);
  });
  return (file, name) => factoriesIn(file)?.includes(name) ?? true;
}

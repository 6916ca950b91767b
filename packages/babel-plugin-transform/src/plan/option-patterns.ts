import type picomatch from "picomatch";

/** To a glob, dots mean hidden files and folders. In a specifier as it is written they are only text. */
const plain = (text: string): string => text.replaceAll(".", "\u2024");

/** A pattern may match any of the names that one thing has. */
export type OptionMatcher = (...names: string[]) => "by name" | "by pattern" | undefined;

/** Reads the `defer` or `barrels` option. The last pattern that matches decides, and exclusions alone start from all. */
export function createOptionMatcher(option: boolean | string[]): OptionMatcher | undefined {
  if (typeof option === "boolean") return option ? () => "by pattern" : undefined;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
  const compile = require("picomatch") as typeof picomatch;
  const rules = option.map((pattern) => {
    const glob = pattern.replace(/^!/, "");
    const test = compile(plain(glob));
    return {
      glob,
      excludes: glob !== pattern,
      matches: (specifier: string) => specifier === glob || test(plain(specifier)),
    };
  });
  const startsFromAll = rules.length > 0 && rules.every(({ excludes }) => excludes);
  return (...names) => {
    const rule = rules.findLast(({ matches }) => names.some(matches));
    if (rule ? rule.excludes : !startsFromAll) return undefined;
    return names.some((name) => option.includes(name)) ? "by name" : "by pattern";
  };
}

export interface OptionMatchers {
  defer?: OptionMatcher;
  barrels?: OptionMatcher;
}

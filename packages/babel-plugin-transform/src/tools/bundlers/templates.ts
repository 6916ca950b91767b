import { dirname, resolve } from "node:path";
import type * as tinyglobby from "tinyglobby";
import { isRelative, withoutQuery } from "../../specifiers.js";

export interface TemplateRules {
  /** The glob that a hole after a slash stands for. */
  holeAfterSlash: string;
  watchFolder?: (path: string) => void;
}

/** The specifiers that a template can make, by the bundler's rule for `import()`. */
export function specifiersOf(
  parts: string[],
  importer: string,
  { holeAfterSlash, watchFolder }: TemplateRules,
): string[] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most builds never need it.
  const { escapePath, globSync } = require("tinyglobby") as typeof tinyglobby;
  const [first = ""] = parts;
  if (!isRelative(first)) return [];
  const folder = first.slice(0, first.lastIndexOf("/") + 1);
  const ending = parts.at(-1) as string;
  const query = ending.slice(withoutQuery(` ${ending}`).length - 1);
  const fixed = [first.slice(folder.length), ...parts.slice(1, -1), ending.slice(0, ending.length - query.length)];
  const hole = (index: number): string => ((parts[index] as string).endsWith("/") ? holeAfterSlash : "*");
  const pattern = fixed.map((part, index) => (index > 0 ? hole(index - 1) : "") + escapePath(part)).join("");
  const options = {
    cwd: resolve(dirname(importer), folder),
    ignore: ["**/node_modules", "**/*.d.ts"],
    expandDirectories: false,
  };
  const below = pattern.includes("/") ? globSync("**", { ...options, onlyDirectories: true, absolute: true }) : [];
  for (const each of [options.cwd, ...below]) watchFolder?.(resolve(each));
  return globSync(pattern, options)
    .sort()
    .map((file) => folder + file + query);
}

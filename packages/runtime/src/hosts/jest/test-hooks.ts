// A helper may call `afterEach` as it loads, which Jest refuses once a test has begun. Only Jest knows which file an
// import names, and its cache outlives an edit of that file. So the search is made here, and not by the compiler.
import { getOrCreate, unlessThrows } from "../../shared/values.js";
import { fs } from "../node/builtins.js";
import { ofProcess, type JestModule } from "./sandbox.js";

/** Both may match too much, which only makes a module run at once. */
const MAY_ADD_HOOKS = /\b(?:before|after)(?:Each|All)\b|\bexpect\.extend\b/;
const MAY_IMPORT = /\b(?:from|import|require\s?\()\s{0,40}["']([^"'\n]{1,400})["']/g;

/** The files that one imports, or null if it may add hooks. */
type Imports = string[] | null;

const importsByFile = /* @__PURE__ */ new Map<string, Imports>();
const withoutHooks = /* @__PURE__ */ new Set<string>();

function readImports(file: string, { require }: JestModule): Imports {
  const text = fs().readFileSync(file, "utf8");
  const installed = /.*node_modules[\\/]((@[^\\/]+[\\/])?[^\\/]+)/.exec(file)?.[1];
  // Of a package, only the first file is read. So its name counts too.
  if (MAY_ADD_HOOKS.test(text) || /\b(test(ing)?|jest)\b/.test(installed ?? "")) return null;
  if (installed) return [];
  const { resolve } = (require("module") as typeof import("node:module")).createRequire(file);
  return [...text.matchAll(MAY_IMPORT)].flatMap(([, specifier = ""]) => unlessThrows(() => resolve(specifier)) ?? []);
}

function importsOf(file: string, importer: JestModule): Imports {
  const stats = /\.([cm]?[jt]s|[jt]sx)$/.test(file) && fs().statSync(file, { throwIfNoEntry: false });
  if (!stats) return [];
  const read = (): string => JSON.stringify(readImports(file, importer));
  return JSON.parse(getOrCreate(ofProcess(), `${file} ${stats.ctimeMs} ${stats.size}`, read)) as Imports;
}

/** Also true of what Jest cannot resolve, such as a virtual mock. */
export function mayAddHooks(importer: JestModule, specifier: string): boolean {
  const root = unlessThrows(() => importer.require.resolve(specifier));
  const reached = new Set(root === undefined ? [] : [root]);
  for (const file of reached) {
    const imports = withoutHooks.has(file) ? [] : getOrCreate(importsByFile, file, () => importsOf(file, importer));
    if (!imports) return true;
    for (const each of imports) reached.add(each);
  }
  for (const file of reached) withoutHooks.add(file);
  return root === undefined;
}

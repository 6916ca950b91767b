// As it loads, a module may call `afterEach`, which Jest refuses once a test has begun. Or it may call a mock, which
// the tests then clear or change. Only Jest knows which file an import names, and its cache outlives an edit of that
// file. So the search is made here, and not by the compiler.
import { getOrCreate, unlessThrows } from "../../shared/values.js";
import { fs } from "../node/builtins.js";
import { ofProcess, type JestModule } from "./sandbox.js";

/** These may match too much, which only makes a module run at once. */
const MAY_ADD_HOOKS = /\b(?:before|after)(?:Each|All)\b|\bexpect\.extend\b/;
const MAY_IMPORT = /\b(?:from|import|require\s?\()\s{0,40}["']([^"'\n]{1,400})["']/g;
const MAY_MOCK = /\.mock\(\s{0,40}["']([^"'\n]{1,400})["']/g;

interface Facts {
  addsHooks?: boolean;
  imports?: string[];
  mocks?: string[];
}

const factsByFile = /* @__PURE__ */ new Map<string, Facts>();
const harmless = /* @__PURE__ */ new Set<string>();
let mocked: Set<string> | undefined;

function readFacts(file: string, { require }: JestModule): Facts {
  const text = fs().readFileSync(file, "utf8");
  const installed = /.*node_modules[\\/]((@[^\\/]+[\\/])?[^\\/]+)/.exec(file)?.[1];
  // Of a package, only the first file is read. So its name counts too.
  const addsHooks = MAY_ADD_HOOKS.test(text) || /\b(test(ing)?|jest)\b/.test(installed ?? "");
  if (installed) return { addsHooks };
  const { resolve } = (require("module") as typeof import("node:module")).createRequire(file);
  const filesIn = (pattern: RegExp): string[] =>
    [...text.matchAll(pattern)].flatMap(([, specifier = ""]) => unlessThrows(() => resolve(specifier)) ?? []);
  return { addsHooks, imports: filesIn(MAY_IMPORT), mocks: filesIn(MAY_MOCK) };
}

function factsOf(file: string, importer: JestModule): Facts {
  return getOrCreate(factsByFile, file, () => {
    const stats = /\.([cm]?[jt]s|[jt]sx)$/.test(file) && fs().statSync(file, { throwIfNoEntry: false });
    const read = (): string => JSON.stringify(readFacts(file, importer));
    return stats ? (JSON.parse(getOrCreate(ofProcess(), `${file} ${stats.ctimeMs} ${stats.size}`, read)) as Facts) : {};
  });
}

/** Also true of what Jest cannot resolve, such as a virtual mock. */
export function leadsToSetUp(importer: JestModule, specifier: string): boolean {
  // By now the test file has begun, and the set-up files have run.
  const ownFiles = (): string[] => Object.keys(importer.require.cache).filter((file) => !file.includes("node_modules"));
  mocked ??= new Set(ownFiles().flatMap((file) => factsOf(file, importer).mocks ?? []));
  const root = unlessThrows(() => importer.require.resolve(specifier));
  const reached = new Set(root === undefined ? [] : [root]);
  for (const file of reached) {
    const { addsHooks, imports = [] } = harmless.has(file) ? ({} as Facts) : factsOf(file, importer);
    if (addsHooks || mocked.has(file) || file.includes("__mocks__")) return true;
    for (const each of imports) reached.add(each);
  }
  for (const file of reached) harmless.add(file);
  return root === undefined;
}

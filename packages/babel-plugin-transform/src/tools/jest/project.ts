// What the transformer knows of one Jest project: its resolver, which files lie under which, and what it has compiled.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import picomatch from "picomatch";
import { getOrCreate } from "../../memo.js";
import { closeComponents } from "../../scan/components.js";
import { readText, stampOf } from "../../scan/disk.js";
import { newNode, type GraphNode } from "../../scan/nodes.js";
import { searchComponents } from "../../scan/search-components.js";
import { summaryAt } from "../../scan/summaries.js";
import { isInNodeModules } from "../../specifiers.js";
import { unlessThrows } from "../../unless-throws.js";
import { replaceFile } from "../replace-file.js";
import { partOfJest, withoutExceptions, type ProjectConfig } from "./config.js";

export const hashOf = (...parts: unknown[]): string =>
  process.getBuiltinModule("crypto").hash("sha1", parts.join("\0"), "hex");

interface Resolver {
  resolveModule(importer: string, specifier: string, options: object): string;
}

function createResolver(config: ProjectConfig): Resolver {
  /* eslint-disable @typescript-eslint/no-require-imports -- They are those of the Jest that is running. */
  const runtime = require(partOfJest("jest-runtime", config)) as {
    default: { createResolver(...args: unknown[]): Resolver };
  };
  const { ModuleMap } = require(partOfJest("jest-haste-map", config)) as {
    ModuleMap: { create(root: string): unknown };
  };
  /* eslint-enable @typescript-eslint/no-require-imports */
  return runtime.default.createResolver(config, ModuleMap.create(config.rootDir));
}

type ScannedFile = GraphNode & { stamp: string; digest: string };

function digestUnder(counts: (members: GraphNode[]) => boolean): (root: GraphNode) => string | undefined {
  return searchComponents<string>(
    () => true,
    ({ members }, foundUnder) => {
      const own = counts(members) ? members.map((node) => node.path + (node as ScannedFile).digest) : [];
      const below = members.flatMap(({ edges }) => edges.flatMap(({ target }) => foundUnder(target) ?? []));
      const all = [...new Set([...own, ...below])].sort();
      return all.length > 1 ? hashOf(...all) : all[0];
    },
  );
}

/** Of other files, a plan rests on the cycles alone. All else that it takes from them is a hint. */
export const cyclesUnder = digestUnder((members) => members.length > 1);
export const allUnder = digestUnder(() => true);

export class Project {
  readonly #folder: string;
  readonly #ignored: RegExp | undefined;
  readonly #matchesTest: (path: string) => boolean;
  readonly #files = new Map<string, ScannedFile>();
  /** In place of the disk, under `--no-cache`. */
  readonly #inMemory = new Map<string, string>();
  #resolver?: Resolver;
  #testFile?: object;

  /** @param identity Differs with the configuration, and with this package's code. */
  constructor(
    readonly config: ProjectConfig,
    readonly identity: string,
  ) {
    const { cacheDirectory, id, transformIgnorePatterns: ignored, testMatch } = config;
    this.#folder = join(cacheDirectory, `phase-imports-${id}`);
    this.#ignored = ignored.length > 0 ? new RegExp(ignored.map(withoutExceptions).join("|")) : undefined;
    const [wanted, unwanted] = [false, true].map((isNegated) =>
      testMatch.filter((glob) => glob.startsWith("!") === isNegated),
    );
    this.#matchesTest = picomatch(wanted ?? [], {
      dot: true,
      windows: true,
      ignore: unwanted?.map((glob) => glob.slice(1)),
    });
  }

  /** By the user's own configuration. */
  ignores = (path: string): boolean => !!this.#ignored?.test(path);

  isTest(path: string): boolean {
    return this.#matchesTest(path) || this.config.testRegex.some((pattern) => new RegExp(pattern).test(path));
  }

  resolve = (specifier: string, importer: string): string | undefined => {
    const { testEnvironment, testEnvironmentOptions } = this.config;
    const own =
      testEnvironmentOptions.customExportConditions ??
      (testEnvironment.includes("dom") ? ["browser"] : ["node", "node-addons"]);
    const resolver = (this.#resolver ??= createResolver(this.config));
    return unlessThrows(() =>
      resolver.resolveModule(importer, specifier, { conditions: ["require", "default", ...own] }),
    );
  };

  /** Keeps one value for each name, for all workers and for later runs. */
  stored<Value>(name: string, key: string, compute: () => Value): Value {
    const [path, head] = [join(this.#folder, hashOf(name)), `${this.identity} ${key}\n`];
    const text = this.config.cache ? readText(path) : this.#inMemory.get(name);
    const known = text?.startsWith(head) && unlessThrows(() => JSON.parse(text.slice(head.length)) as Value);
    if (known) return known;
    const value = compute();
    const entry = head + JSON.stringify(value);
    if (!this.config.cache) this.#inMemory.set(name, entry);
    else unlessThrows(() => (mkdirSync(this.#folder, { recursive: true }), replaceFile(path, entry)));
    return value;
  }

  /** In watch mode, files change between one test file and the next. */
  enterTestFile(token: object): void {
    if (token !== this.#testFile && [...this.#files.values()].some(({ path, stamp }) => stampOf(path) !== stamp)) {
      this.#files.clear();
      this.#resolver = undefined;
    }
    this.#testFile = token;
  }

  /** The graph of the files that Jest compiles. */
  explore(root: string): GraphNode {
    const fresh: ScannedFile[] = [];
    const nodeAt = (path: string): ScannedFile =>
      getOrCreate(
        this.#files,
        path,
        () =>
          fresh[fresh.push({ ...newNode(path), isAsync: false, stamp: stampOf(path), digest: "" }) - 1] as ScannedFile,
      );
    const node = nodeAt(root);
    for (const file of fresh) {
      const { digest, targets } = this.stored(`imports ${file.path}`, file.stamp, () => this.#read(file.path));
      file.digest = digest;
      file.edges = targets.map((path) => ({
        target: nodeAt(path),
        specifier: "",
        phase: "evaluation",
        resource: path,
      }));
    }
    closeComponents(node);
    return node;
  }

  #read(path: string): { digest: string; targets: string[] } {
    const found =
      summaryAt(path)?.outline.requests.flatMap(({ specifier }) => this.resolve(specifier, path) ?? []) ?? [];
    const isCompiled = (each: string): boolean => !!stampOf(each) && !(isInNodeModules(each) && this.ignores(each));
    return { digest: hashOf(readText(path)), targets: found.filter(isCompiled) };
  }
}

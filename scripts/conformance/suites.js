import { execFileSync } from "node:child_process";
import { parse } from "yaml";

const COMMIT = "be13516fb6";
/** Pull request 4971, which adds the ESM phase tests. */
const ESM_PHASE_COMMIT = "0facc6a114";

/** Reads one commit of a checkout, whatever its work tree holds. */
class Revision {
  #files = new Map();

  constructor(checkout, commit, hint) {
    this.git = (args, input) =>
      execFileSync("git", ["-C", checkout, ...args], { input, maxBuffer: 2 ** 30, stdio: "pipe" });
    this.commit = commit;
    try {
      this.git(["cat-file", "-e", `${commit}^{commit}`]);
    } catch {
      throw new Error(`${checkout} is not a test262 clone with commit ${commit}. ${hint}`);
    }
    this.paths = new Set(String(this.git(["ls-tree", "-r", "--name-only", commit])).split("\n"));
  }

  withFeature(feature) {
    const found = String(this.git(["grep", "-lE", `^features:.*[[ ]${feature}[],]`, this.commit, "--", "test"]));
    return found
      .trim()
      .split("\n")
      .map((line) => line.slice(this.commit.length + 1));
  }

  under(directory) {
    return [...this.paths].filter(
      (path) => path.startsWith(directory) && path.endsWith(".js") && !path.includes("_FIXTURE"),
    );
  }

  read(path) {
    if (!this.#files.has(path)) this.#files.set(path, String(this.git(["show", `${this.commit}:${path}`])));
    return this.#files.get(path);
  }

  test(path) {
    const text = this.read(path);
    const { flags = [], includes = [], features = [], negative } = parse(/\/\*---(.*?)---\*\//s.exec(text)[1]);
    return { revision: this, path, flags, includes, features, negative };
  }
}

const isSyntax = (path) => path.includes("/syntax/") || path.includes("/assignmenttargettype/");
/** They need a JavaScript source import to fail, which the ESM phase proposal supersedes. */
const isSuperseded = (path) => /source-text-module\.js$|import-source-specifier-tostring\.js$/.test(path);
/** It tests another proposal. */
const isPrivateName = (path) => path.endsWith("/ignore-private-name-access.js");

const ALL_OUTPUTS = ["esm", "commonjs", "webpack", "exact", "vite", "esbuild"];

/** Each suite has its tests, and for each output it runs in, how many must pass. */
export function loadSuites(checkout) {
  const main = new Revision(checkout, COMMIT, "Clone tc39/test262.");
  const defer = main.withFeature("import-defer");
  const source = main.withFeature("source-phase-imports");
  const both = [...new Set([...defer, ...source])];
  const everywhere = (...counts) => Object.fromEntries(ALL_OUTPUTS.map((output, index) => [output, counts[index]]));
  const tests = (paths) => () => paths.map((path) => main.test(path));

  return {
    defer: {
      mustPass: everywhere(103, 95, 103, 114, 110, 100),
      tests: tests(defer.filter((path) => !isSyntax(path) && !isPrivateName(path))),
    },
    source: {
      mustPass: everywhere(27, 27, 27, 29, 29, 27),
      tests: tests(source.filter((path) => !isSyntax(path) && !isSuperseded(path))),
    },
    "esm-phase": {
      mustPass: { esm: 32, exact: 34 },
      tests() {
        const pull = new Revision(checkout, ESM_PHASE_COMMIT, "Run: git fetch origin refs/pull/4971/head");
        const added = String(
          pull.git(["diff", "--name-only", "--diff-filter=A", `${COMMIT}...${ESM_PHASE_COMMIT}`]),
        ).split("\n");
        return added
          .filter((path) => /^test\/.*\.js$/.test(path) && !path.includes("_FIXTURE"))
          .map((path) => pull.test(path));
      },
    },
    syntax: {
      mustPass: everywhere(324, 324, 324, 324, 316, 316),
      tests: tests(both.filter((path) => path.includes("/syntax/"))),
    },
    namespace: {
      mustPass: { exact: 67 },
      tests: tests(main.under("test/language/expressions/dynamic-import/namespace/")),
    },
    "module-code": {
      mustPass: { exact: 417 },
      tests: () =>
        tests(main.under("test/language/module-code/").filter((path) => !both.includes(path)))().filter(
          ({ negative }) => negative?.phase !== "parse",
        ),
    },
    "iterator-includes": {
      mustPass: { esm: 44 },
      node: 24,
      tests: tests(main.under("test/built-ins/Iterator/prototype/includes/")),
    },
  };
}

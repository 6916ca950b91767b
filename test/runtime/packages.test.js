import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot, runNode } from "../support/harness/index.js";

const manifest = (folder) => JSON.parse(readFileSync(join(repositoryRoot, folder, "package.json"), "utf8"));
const [root, runtime, transform] = [".", "packages/runtime", "packages/babel-plugin-transform"].map(manifest);

const entries = (table, keeps) => Object.entries(table).filter(([name]) => name !== "./package.json" && keeps(name));
const moved = (value) => JSON.parse(JSON.stringify(value).replaceAll("./dist/", "./packages/runtime/dist/"));

describe("the package that is installed from git", () => {
  test("has the runtime's entry points, in their order", () => {
    expect(entries(root.exports, (name) => name.startsWith("./runtime"))).toEqual(
      entries(runtime.exports, Boolean).map(([name, target]) => [`./runtime${name.slice(1)}`, moved(target)]),
    );
  });

  test("has their types for the old module resolution", () => {
    expect(entries(root.typesVersions["*"], (name) => name.startsWith("runtime/"))).toEqual(
      entries(runtime.typesVersions["*"], Boolean).map(([name, paths]) => [`runtime/${name}`, moved(paths)]),
    );
  });

  test("has the transform's entry points, and what they depend on", () => {
    const names = Object.keys(transform.exports).map((name) => (name === "." ? "./babel" : name));
    expect(Object.keys(root.exports).filter((name) => !name.startsWith("./runtime"))).toEqual(names);
    expect(root.dependencies).toEqual(transform.dependencies);
    expect(root.peerDependenciesMeta).toEqual(transform.peerDependenciesMeta);
  });

  test("has the transform's types, for both kinds of module resolution", () => {
    const { ".": main, ...others } = transform.exports;
    for (const [name, { types }] of Object.entries({ "./babel": main, ...others })) {
      expect(root.exports[name].types).toBe(types);
      expect(root.typesVersions["*"][name.slice(2)]).toEqual(types && [types]);
    }
  });
});

describe("the runtime", () => {
  const source = join(repositoryRoot, "packages/runtime/src");
  const formats = readdirSync(source, { recursive: true }).flatMap((file) => /^v\d+\/[\w-]+/.exec(file) ?? []);

  /** Loads an entry point in a process of its own. Gives the names of its exports. */
  async function load(entry, how) {
    const script = `${how}("@phase-imports/runtime/${entry}")`;
    const code = `Promise.resolve(${script}).then((all) => console.log(JSON.stringify(Object.keys(all))))`;
    const { stdout, stderr } = await runNode(["-e", code], { cwd: repositoryRoot });
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  }

  // The worker's entry runs only in a worker, and the register entry loads its own by its path.
  test.each(formats.filter((entry) => !["v1/exact-worker", "v5/register"].includes(entry)))(
    "%s can be imported and required",
    async (entry) => {
      const text = readFileSync(join(source, `${entry}.ts`), "utf8");
      const names = [...text.matchAll(/^export \{([^}]*)\}/gm)].flatMap(([, list]) =>
        list.match(/(?<!type )\b\w+(?=,|\s*$)/g),
      );
      for (const how of ["import", "require"]) expect(await load(entry, how)).toEqual(expect.arrayContaining(names));
    },
  );

  // The first three are on the path of most start-ups. The Vite plugin serves the rest, and the first, from their text.
  test.each([
    "esm/v1/node",
    "cjs/v1/commonjs",
    "cjs/v3/commonjs-barrels",
    "esm/v2/any",
    "esm/v2/bundle",
    "esm/v2/vite",
    "web/v2/bundle",
  ])("dist/%s.js loads no other file", (file) => {
    const text = readFileSync(join(source, `../dist/${file}.js`), "utf8");
    expect(text.match(/(\bfrom |^import |\brequire\()"\.\.?\/.*/gm)).toBeNull();
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryRoot } from "../harness/index.js";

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
  });
});

// A project has one major version of Babel, and the entry points that parse by themselves work on that one's parts.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { visitorKeys } from "../build/visitor-keys.js";
import { check } from "./report.js";
import { EXPECTED, writeProgram } from "./toolchains.js";

const TRANSFORM = "@phase-imports/babel-plugin-transform";

/** Babel 8 gives an enum another shape. The escape and the shadowed name need scopes, and 7.26 lacks import.defer(). */
const TYPED = `import defer * as heavy from "./heavy.js";
console.log("start");
enum Sizes { Large = heavy.amount }
const shadow = (heavy: { amount: number }) => heavy.amount;
async function main() {
  const task = await import.defer("./task.js");
  console.log(Sizes.Large, shadow({ amount: 1 }), Object.keys(heavy).join(), "import.defer()");
  console.log(task.name);
}
main();
`;
const TYPED_EXPECTED = "start\nheavy runs\n22 1 amount import.defer()\ntask runs\ntask\n";

const BUILDS = {
  esbuild: `import { build } from "esbuild";
    import phaseImports from "${TRANSFORM}/esbuild";
    const options = { bundle: true, platform: "node", outdir: "esbuild", outExtension: { ".js": ".cjs" } };
    await build({ ...options, entryPoints: ["src/typed.ts", "src/main.js"], plugins: [phaseImports()] });`,
  vite: `import { build } from "vite";
    import phaseImports from "${TRANSFORM}/vite";
    const rolldownOptions = { input: ["src/typed.ts", "src/main.js"] };
    await build({ logLevel: "warn", plugins: [phaseImports()], build: { ssr: true, outDir: "vite", rolldownOptions } });`,
};

function installedBabel({ directory }) {
  const options = { cwd: directory, dot: true, followSymbolicLinks: false };
  const files = globSync("**/node_modules/@babel/*/package.json", options);
  return files.map((file) => JSON.parse(readFileSync(join(directory, file), "utf8")));
}

function checkVisitorKeys(project) {
  const print = 'console.log(JSON.stringify(require("@babel/types").VISITOR_KEYS))';
  const ours = visitorKeys();
  const missing = Object.entries(JSON.parse(project.run("node", ["-e", print]).stdout)).flatMap(([type, keys]) =>
    keys.filter((key) => !ours[type]?.includes(key)).map((key) => `${type}.${key}`),
  );
  assert.deepEqual(missing, ["TSTypeParameter.name"]);
}

export async function checkOneBabel(name, project, { from, babel }) {
  await check(`${name}: no other version of Babel is installed`, () => {
    const installed = installedBabel(project);
    const versionsOf = (part) => installed.filter((each) => each.name === part).map(({ version }) => version);
    for (const part of ["@babel/core", "@babel/parser"])
      assert.match(versionsOf(part).join(), RegExp(`^${babel}[\\d.]*$`));
    // The plugins' own dependency, for `declare`, is of version 7 under either Babel. It brings nothing with it.
    const isExcepted = (each) => each.name === "@babel/helper-plugin-utils" && !each.dependencies;
    const others = installed.filter((each) => parseInt(each.version) !== parseInt(babel) && !isExcepted(each));
    assert.deepEqual(
      others.map((each) => `${each.name}@${each.version}`),
      [],
    );
  });
  if (from === "npm" && babel === 8)
    await check(`${name}: scripts/build/visitor-keys.js has its keys`, () => checkVisitorKeys(project));
  await checkBundlerPlugins(name, project);
  await checkRegister(name, project);
}

export async function checkBundlerPlugins(name, project) {
  writeProgram(project);
  project.write({ "src/typed.ts": TYPED });
  const output = (...args) => project.run("node", args).stdout;
  for (const [bundler, script] of Object.entries(BUILDS)) {
    await check(`${name}: ${bundler}`, () => {
      project.write({ "build.js": script });
      output("build.js");
      const extension = bundler === "esbuild" ? "cjs" : "js";
      assert.equal(output(`${bundler}/typed.${extension}`), TYPED_EXPECTED);
      assert.equal(output(`${bundler}/main.${extension}`), EXPECTED);
    });
  }
}

/** After `checkBundlerPlugins`, which writes the program. */
export async function checkRegister(name, project) {
  const output = (...args) => project.run("node", args).stdout;
  await check(`${name}: the register entry`, () => {
    process.env.PHASE_IMPORTS_CACHE = join(project.directory, "cache");
    const flags = ["--experimental-transform-types", "--import", `${TRANSFORM}/register`];
    assert.equal(output(...flags, "src/typed.ts"), TYPED_EXPECTED);
    assert.equal(output(...flags, "src/main.js", "--worker"), `${EXPECTED}worker\n`);
  });
}

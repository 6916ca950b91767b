// Installs the packages as users do, in empty projects, and uses them there.
// node scripts/check-install.js [text]: with a text, only the setups whose name has it.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { repositoryRoot } from "../test/harness/project.js";
import { nodeBinary } from "../test/harness/engines.js";
import { installTools } from "../test/harness/tools.js";
import { checkFixtures } from "./install/fixtures.js";
import { checkTarball, packWorkspaces, tarballOf } from "./install/packages.js";
import { createProject, removeScratch } from "./install/project.js";
import { checkRecipes } from "./install/recipes.js";
import { check, summarize } from "./install/report.js";
import { checkToolchains, forRootPackage } from "./install/toolchains.js";

const SETUPS = [
  { from: "npm", babel: 7, node: 20, recipes: true },
  { from: "pnpm", babel: 7, node: 20 },
  { from: "npm", babel: 8, node: 24, recipes: true, fixtures: true },
  { from: "pnpm", babel: 8, node: 24 },
  { from: "git", babel: 7, node: 20, recipes: true, rename: forRootPackage },
];

function toolsFor({ babel, recipes, fixtures }) {
  const ofBabel = (...names) => names.map((name) => `@babel/${name}@${babel}`);
  return [
    ...ofBabel("core", "cli", "preset-env", "preset-typescript"),
    ...["webpack@5", "webpack-cli@7", "babel-loader@10", "jest@30", "babel-jest@30"],
    ...(recipes ? ["typescript@6.0", "eslint@9", "@eslint/js@9", ...ofBabel("eslint-parser")] : []),
    ...(fixtures ? ofBabel("preset-react") : []),
  ];
}

/** The commands of docs/install.md. The runtime comes first, since the transform has it as a peer. */
function addTarballs(project, command, tools, [syntax, transform, runtime]) {
  project.run(command, ["add", "--prefer-offline", runtime]);
  project.run(command, ["add", "--prefer-offline", "--save-dev", syntax, transform, ...tools]);
}

const installers = {
  npm: (project, tools, tarballs) => addTarballs(project, "npm", tools, tarballs),
  pnpm: (project, tools, tarballs) =>
    addTarballs(project, join(installTools("pnpm", ["pnpm@10"]), ".bin/pnpm"), tools, tarballs),
  /** This gets the committed HEAD, not the working tree. */
  git(project, tools) {
    const url = `git+${pathToFileURL(repositoryRoot).href.replace(/\/$/, "")}`;
    project.run("npm", ["install", "--prefer-offline", url, ...tools]);
    assert.ok(!existsSync(join(project.directory, "node_modules/@phase-imports")), "A scoped package was installed.");
  },
};

async function checkSetup(name, setup, tarballs) {
  const project = createProject(name, nodeBinary(setup.node));
  const installed = await check(`${name}: installs`, () => {
    assert.match(project.run("node", ["--version"]).stdout, new RegExp(`^v${setup.node}\\.`));
    installers[setup.from](project, toolsFor(setup), tarballs);
  });
  if (!installed) return;
  if (setup.from === "git") await checkTarball(tarballOf(join(project.directory, "node_modules/phase-imports")));
  await checkToolchains(name, project, setup);
  if (setup.fixtures) await checkFixtures(name, project);
  if (setup.recipes) await checkRecipes(name, project, setup);
}

const [only = ""] = process.argv.slice(2);
try {
  let tarballs = [];
  await check("npm pack --workspaces gives three tarballs and nothing else", () => (tarballs = packWorkspaces()));
  if (!only) for (const tarball of tarballs) await checkTarball(tarball);
  for (const setup of SETUPS) {
    const name = `${setup.from}, Babel ${setup.babel}, Node ${setup.node}`;
    if (name.includes(only)) await checkSetup(name, setup, tarballs);
  }
} finally {
  removeScratch();
}
summarize();

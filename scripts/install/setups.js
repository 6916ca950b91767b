// The projects that the packages are installed in.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { nodeBinary } from "../../test/support/harness/engines.js";
import { LOWEST } from "../../test/support/harness/lowest-versions.js";
import { repositoryRoot } from "../../test/support/harness/project.js";
import { installTools } from "../../test/support/harness/tools.js";
import { forRootPackage } from "./toolchains.js";
import { installWithYarn, yarn } from "./yarn.js";

/** The parts are named too, since the core alone would bring their latest versions. */
const OLDEST_BABEL = ["core", "generator", "helper-module-transforms", "helpers", "parser", "types"]
  .map((name) => `@babel/${name}@7.26.0`)
  .concat("@babel/helper-module-imports@7.25.9", "@babel/traverse@7.25.9", "@babel/template@7.25.9");

/**
 * The slowest come first. A setup with `only` has no tool that brings a Babel of its own: it has Vite, esbuild, and
 * those packages. If there are none, the package manager picks @babel/core, as a peer.
 */
export const SETUPS = [
  { from: "npm", babel: 8, node: 24, recipes: true, fixtures: true },
  { from: "git", babel: 7, node: 20, recipes: true, rename: forRootPackage },
  { from: "npm", babel: 7, node: 20, recipes: true },
  { from: "pnpm", babel: 7, node: 20 },
  { from: "pnpm", babel: 8, node: 24 },
  { from: "yarn", babel: 7, node: 22 },
  { from: "yarn", babel: 8, node: 24 },
  { from: "npm", babel: 8, node: 24, only: [] },
  { from: "pnpm", babel: 8, node: 24, only: [] },
  { from: "npm", babel: "7.26.0", node: 24, only: OLDEST_BABEL },
  { from: "pnpm", version: LOWEST.pnpm, babel: 7, node: 24, only: ["@babel/core@7"] },
];

export const nameOf = ({ from, babel, node, only }) => `${from}, Babel ${babel}${only ? " alone" : ""}, Node ${node}`;

const pnpm = (version = 10) => join(installTools(`pnpm-${version}`, [`pnpm@${version}`]), ".bin/pnpm");

/** What setups share, so that two of them do not install it at once. */
export function installPrerequisites({ from, version, node }) {
  nodeBinary(node);
  if (from === "pnpm") pnpm(version);
  if (from === "yarn") yarn();
}

function toolsFor({ from, babel, recipes, fixtures, only }) {
  const bundlers = ["vite@8", "esbuild@0.28"];
  if (only) return [...only, ...bundlers];
  const ofBabel = (...names) => names.map((name) => `@babel/${name}@${babel}`);
  const typescript = ["typescript@6.0", "typescript-7@npm:typescript@7.1"];
  return [
    ...ofBabel("core", "cli", "preset-env", "preset-typescript"),
    ...["webpack@5", "webpack-cli@7", "babel-loader@10", "jest@30", "babel-jest@30"],
    ...(recipes ? [...typescript, "eslint@9", "@eslint/js@9", "globals", ...ofBabel("eslint-parser")] : []),
    ...(fixtures ? ofBabel("preset-react") : []),
    ...(from === "yarn" ? bundlers : []),
  ];
}

/** The commands of docs/guide/install.md. The runtime comes first, since the transform has it as a peer. */
function addTarballs(project, command, tools, [syntax, transform, runtime]) {
  project.run(command, ["add", "--prefer-offline", runtime]);
  project.run(command, ["add", "--prefer-offline", "--save-dev", syntax, transform, ...tools]);
}

const installers = {
  npm: (project, tools, tarballs) => addTarballs(project, "npm", tools, tarballs),
  pnpm: (project, tools, tarballs, { version }) => addTarballs(project, pnpm(version), tools, tarballs),
  yarn: installWithYarn,
  /** This gets the committed HEAD, not the working tree. */
  git(project, tools) {
    const url = `git+${pathToFileURL(repositoryRoot).href.replace(/\/$/, "")}`;
    project.run("npm", ["install", "--prefer-offline", url, ...tools]);
    assert.ok(!existsSync(join(project.directory, "node_modules/@phase-imports")), "A scoped package was installed.");
  },
};

export const install = (project, setup, tarballs) => installers[setup.from](project, toolsFor(setup), tarballs, setup);

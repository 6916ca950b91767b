import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { installTools, repositoryRoot, scratchRoot } from "../../../test/support/harness/index.js";
import { execute } from "../measure.js";

const TOOLCHAIN = [
  "@babel/cli@7",
  "@babel/core@7",
  "@babel/preset-env@7",
  "@babel/preset-react@7",
  "@babel/preset-typescript@7",
  "babel-loader@10",
  "jest@29",
  "jest-environment-jsdom@29",
  "webpack@5",
  "webpack-cli@6",
];

/** Each tarball is named by its content, so that a new build is installed again. */
export function packWorkspaces() {
  const folder = join(scratchRoot, "project-tarballs");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execute(["npm", "pack", "--workspaces", "--pack-destination", folder], { cwd: repositoryRoot });
  return readdirSync(folder).map((name) => {
    const hash = createHash("sha256").update(readFileSync(join(folder, name)));
    const tarball = join(folder, `${hash.digest("hex").slice(0, 12)}-${name}`);
    renameSync(join(folder, name), tarball);
    return tarball;
  });
}

/** Returns a node_modules with the projects, and with our packages as a user would get them. */
export function installProjects(projects, name = "projects") {
  const packages = projects.flatMap((project) => project.packages);
  return installTools(name, [...TOOLCHAIN, ...packages, ...packWorkspaces().sort()]);
}

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { createProject, repositoryRoot } from "../harness/index.js";

let tarballs;

function pack() {
  const { directory } = createProject({});
  const args = ["pack", "--workspaces", "--ignore-scripts", "--json", "--pack-destination", directory];
  const packed = JSON.parse(execFileSync("npm", args, { cwd: repositoryRoot, stdio: "pipe" }));
  return packed.map(({ name, filename }) => [name, join(directory, filename)]);
}

/** The versions that it asks for, and not those that the tools happen to have. */
function linkDependencies(name, folder) {
  const modules = join(repositoryRoot, "node_modules");
  const { dependencies = {} } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  for (const dependency of Object.keys(dependencies).filter((each) => !each.startsWith("@phase-imports/"))) {
    const link = join(folder, "node_modules", dependency);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync([join(modules, name, "node_modules", dependency), join(modules, dependency)].find(existsSync), link);
  }
}

/** A project with this repository's tarballs in its node_modules. Vite treats a linked package as source code. */
export function createInstalledProject(files, tools) {
  const project = createProject(files, { tools });
  for (const [name, tarball] of (tarballs ??= pack())) {
    const folder = join(project.source, "node_modules", name);
    mkdirSync(folder, { recursive: true });
    execFileSync("tar", ["-xzf", tarball, "--strip-components=1", "-C", folder]);
    linkDependencies(name, folder);
  }
  return project;
}

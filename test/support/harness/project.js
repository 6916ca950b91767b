import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";

export const repositoryRoot = fileURLToPath(new URL("../../..", import.meta.url));
export const scratchRoot = join(repositoryRoot, ".tmp");

/** Every file under a directory, as bytes by relative path, with forward slashes. */
export function readTree(directory) {
  const entries = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name)).sort();
  return Object.fromEntries(paths.map((path) => [relative(directory, path).replaceAll(sep, "/"), readFileSync(path)]));
}

export function writeTree(directory, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), content);
  }
}

const projects = [];

/**
 * A folder of source files. It is inside the repository, so that it finds the built packages.
 *
 * @param tools A node_modules from `installTools`, whose packages it should find too.
 */
export function createProject(files, { prefix = "project-", tools } = {}) {
  const parent = tools ? dirname(tools) : scratchRoot;
  mkdirSync(parent, { recursive: true });
  // Tools report real paths.
  const directory = realpathSync(mkdtempSync(join(parent, prefix)));
  projects.push(directory);
  const source = join(directory, "src");
  writeTree(source, { "package.json": '{ "name": "app", "type": "module" }', ...files });
  return { directory, source, write: (changed) => writeTree(source, changed) };
}

/** Set KEEP_PROJECTS to look at them afterwards. */
export function removeProjects() {
  if (process.env.KEEP_PROJECTS) return;
  for (const directory of projects.splice(0)) rmSync(directory, { recursive: true, force: true });
}

/** @param mayHang Gives what a program has printed when its time runs out. Otherwise that is an error. */
export function runNode(args, { node = process.execPath, timeout = 60_000, mayHang, input, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const child = spawn(node, args, { timeout, ...options });
    if (input !== undefined) child.stdin.end(input);
    const result = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"])
      child[stream].setEncoding("utf8").on("data", (text) => (result[stream] += text));
    child.on("error", reject).on("close", (status) => {
      if (!child.killed || mayHang) resolve({ ...result, status });
      else reject(new Error(`The program did not end in ${timeout} ms:\n${result.stdout}${result.stderr}`));
    });
  });
}

// Packs the packages, and checks the tarballs themselves.
import assert from "node:assert/strict";
import { mkdirSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { repositoryRoot } from "../../test/support/harness/project.js";
import { run, scratch } from "./project.js";
import { check } from "./report.js";

const NAMES = ["babel-plugin-syntax", "babel-plugin-transform", "runtime"];
/** In bytes, unpacked. It is a production dependency. */
const RUNTIME_LIMIT = 750_000;

function pack(folder, flags, cwd) {
  const destination = join(scratch, folder);
  mkdirSync(destination);
  const { stdout } = run("npm", ["pack", ...flags, "--pack-destination", destination], { cwd });
  return { stdout, files: readdirSync(destination).sort(), destination };
}

/** Returns the paths of the three tarballs. */
export function packWorkspaces() {
  const { stdout, files, destination } = pack("tarballs", ["--workspaces", "--silent"], repositoryRoot);
  assert.deepEqual(
    files.map((file) => file.replace(/-[\d.]+\.tgz$/, "")),
    NAMES.map((name) => `phase-imports-${name}`),
  );
  assert.deepEqual(stdout.trim().split("\n").sort(), files);
  return files.map((file) => join(destination, file));
}

/** Makes a tarball again of an installed package, without running its scripts as `npm pack` would. */
export function tarballOf(directory) {
  const tarball = join(scratch, `${basename(directory)}.tgz`);
  run("tar", ["-czf", tarball, "--exclude", `${basename(directory)}/node_modules`, basename(directory)], {
    cwd: join(directory, ".."),
  });
  return tarball;
}

export async function checkTarball(tarball) {
  const name = basename(tarball);
  const tool = (command, ...args) => run(join(repositoryRoot, "node_modules/.bin", command), args, { cwd: scratch });
  await check(`${name}: holds only the build, its manifest, a README and the licence`, () => {
    const entries = run("tar", ["-tzf", tarball], { cwd: scratch }).stdout.trim().split("\n");
    const files = entries.filter((entry) => !entry.endsWith("/")).map((entry) => entry.replace(/^[^/]+\//, ""));
    const others = files.filter((file) => !/(^|\/)dist\//.test(file));
    assert.deepEqual(others.sort(), ["LICENSE", "README.md", "package.json"]);
  });
  if (name.startsWith("phase-imports-runtime"))
    await check(`${name}: unpacks to under ${RUNTIME_LIMIT / 1000} kB`, () => {
      const size = Buffer.byteLength(run("tar", ["-xzOf", tarball], { cwd: scratch }).stdout);
      assert.ok(size < RUNTIME_LIMIT, `It has ${size} bytes. scripts/build/runtime.js decides what is shared.`);
    });
  // Suggestions do not change publint's exit status.
  await check(`${name}: publint`, () => assert.match(tool("publint", "run", tarball, "--strict").stdout, /All good!/));
  // The register entry is for `node --import`, and exports nothing.
  const flags = ["--no-definitely-typed", "--exclude-entrypoints", "register"];
  await check(`${name}: Are The Types Wrong`, () =>
    assert.match(tool("attw", tarball, ...flags).stdout, /No problems found/),
  );
}

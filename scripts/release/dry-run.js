// lerna has no dry run. This versions and packs a throwaway clone of HEAD, and runs nothing that can push or publish.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { root } from "../build/paths.js";

export const lerna = join(root, "node_modules/lerna/dist/cli.js");

/** Without what `npm run` says of this checkout, which would lead npm out of the clone, or make its runs dry too. */
function environment(clone) {
  const isOurs = ([name]) => /^npm_config_(local_prefix|dry_run)$/.test(name);
  const kept = Object.entries(process.env).filter((entry) => !isOurs(entry));
  // lerna would take the folder that has node_modules for the workspace.
  return { ...Object.fromEntries(kept), NX_WORKSPACE_ROOT_PATH: clone };
}

function rehearse(clone, bump) {
  const options = { cwd: clone, env: environment(clone), encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] };
  const run = (command, ...rest) => execFileSync(command, rest, options);
  const read = (file) => JSON.parse(readFileSync(join(clone, file), "utf8"));

  run("git", "-c", "advice.detachedHead=false", "clone", "--quiet", root, ".");
  run("git", "checkout", "--quiet", "-B", "main");
  run("git", "remote", "remove", "origin");
  run("git", "config", "user.name", "Dry run");
  run("git", "config", "user.email", "dry-run@example.invalid");
  for (const kind of ["commit", "tag"]) run("git", "config", `${kind}.gpgSign`, "false");
  run(process.execPath, lerna, "version", bump, "--yes", "--no-push", "--loglevel", "warn");

  const { version } = read("lerna.json");
  assert.equal(run("git", "status", "--porcelain"), "", "The release's commit lacks a change.");
  assert.equal(run("git", "describe", "--exact-match").trim(), `v${version}`);
  const locked = read("package-lock.json").packages;
  for (const folder of Object.keys(locked).filter((path) => !path.includes("node_modules"))) {
    for (const manifest of [read(join(folder, "package.json")), locked[folder]]) {
      assert.equal(manifest.version, version, `${manifest.name} has another version.`);
      for (const [name, range] of Object.entries(manifest.peerDependencies ?? {}))
        if (name.startsWith("@phase-imports/")) assert.equal(range, `^${version}`, `The peer range of ${name} is old.`);
    }
  }

  // The clone has no `dist`, so only `prepack` can have made one.
  for (const { id, files, unpackedSize } of JSON.parse(run("npm", "pack", "--workspaces", "--dry-run", "--json"))) {
    const isBuilt = files.some(({ path }) => path.startsWith("dist/"));
    assert.ok(isBuilt, `${id} was not built.`);
    console.log(`Would publish ${id}: ${files.length} files, ${Math.round(unpackedSize / 1000)} kB unpacked`);
  }
  console.log(`Would push the commit "${run("git", "log", "-1", "--format=%s").trim()}" and the tag v${version}`);
}

export function dryRun(bump) {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), "phase-imports-release-")));
  try {
    // Above the clone, where the build finds it and npm leaves it alone.
    symlinkSync(join(root, "node_modules"), join(scratch, "node_modules"), "junction");
    mkdirSync(join(scratch, "clone"));
    rehearse(join(scratch, "clone"), bump);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

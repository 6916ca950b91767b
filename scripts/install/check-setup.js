// node check-setup.js <the setup's name> <tarball...>
import assert from "node:assert/strict";
import { join } from "node:path";
import { nodeBinary } from "../../test/support/harness/engines.js";
import { checkFixtures } from "./fixtures.js";
import { checkOneBabel } from "./one-babel.js";
import { checkTarball, tarballOf } from "./packages.js";
import { createProject, removeScratch } from "./project.js";
import { checkRecipes } from "./recipes.js";
import { check, summarize } from "./report.js";
import { install, nameOf, SETUPS } from "./setups.js";
import { checkToolchains } from "./toolchains.js";
import { checkPlugAndPlay } from "./yarn.js";

async function checkSetup(name, tarballs) {
  const setup = SETUPS.find((each) => nameOf(each) === name);
  const project = createProject(name, nodeBinary(setup.node));
  const installed = await check(`${name}: installs`, () => {
    assert.match(project.run("node", ["--version"]).stdout, new RegExp(`^v${setup.node}\\.`));
    install(project, setup, tarballs);
  });
  if (!installed) return;
  if (setup.from === "git") await checkTarball(tarballOf(join(project.directory, "node_modules/phase-imports")));
  if (setup.from === "yarn") await checkPlugAndPlay(name, project, setup);
  else await (setup.only ? checkOneBabel : checkToolchains)(name, project, setup);
  if (setup.fixtures) await checkFixtures(name, project);
  if (setup.recipes) await checkRecipes(name, project, setup);
}

try {
  await checkSetup(process.argv[2], process.argv.slice(3));
} finally {
  removeScratch();
}
summarize();

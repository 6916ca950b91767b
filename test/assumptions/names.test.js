import { existsSync } from "node:fs";
import { join } from "node:path";
import { readTree, repositoryRoot } from "../support/harness/index.js";

const ROOTS = ["packages/babel-plugin-transform/src", "packages/runtime/src", "."];
const tests = Object.entries(readTree(__dirname)).filter(([name]) => name !== "names.test.js");

/** The files that a title starts with, as in "a.ts and b/c.ts: …". */
const CITATION = /(?<=\(\s*")(?:[\w/-]+\.[jt]s(?: and )?)+(?=: |", \(\) =>)/g;

test.each(tests)("the source files that %s names exist", (_, text) => {
  const cited = (String(text).match(CITATION) ?? []).flatMap((files) => files.split(" and "));
  expect(cited).not.toEqual([]);
  expect(cited.filter((file) => !ROOTS.some((root) => existsSync(join(repositoryRoot, root, file))))).toEqual([]);
});

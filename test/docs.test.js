import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readTree, repositoryRoot } from "./support/harness/index.js";

const root = repositoryRoot;
const readmesIn = (folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}/README.md`);
const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readmesIn("packages"),
  ...Object.keys(readTree(join(root, "docs")))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
  ...readmesIn("examples"),
];

const prose = (page) => readFileSync(join(root, page), "utf8").replace(/^```.*?^```/gms, "");
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");
const anchorsOf = (page) => [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));

describe.each(pages)("%s", (page) => {
  test("links only to what exists", () => {
    const isBroken = ([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    };
    const links = [...prose(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)];
    expect(links.filter(isBroken).map(([link]) => link)).toEqual([]);
  });

  test("has as many cells in each row of a table as in its head", () => {
    const cellCounts = (table) =>
      new Set(
        table
          .trim()
          .split("\n")
          .map((row) => row.split(/(?<!\\)\|/).length),
      );
    expect((prose(page).match(/(^\|.*\n)+/gm) ?? []).filter((table) => cellCounts(table).size > 1)).toEqual([]);
  });
});

const sourceText = () =>
  ["babel-plugin-syntax", "babel-plugin-transform", "runtime"]
    .flatMap((name) => Object.values(readTree(join(root, "packages", name, "src"))))
    .join("\n");

test("each page that the source names exists", () => {
  const named = sourceText().match(/\bdocs\/[\w/-]+\.md/g);
  expect(named.filter((page) => !pages.includes(page))).toEqual([]);
});

test("each message that errors.md quotes is in the source", () => {
  const source = sourceText()
    // Joins the strings of a message that takes several lines.
    .replace(/["'`] \+\s+["'`]/g, "")
    .replaceAll("\\", "");
  const messages = [...prose("docs/reference/errors.md").matchAll(/^\| (?!Message |-)(.*?) +\|/gm)].map(
    ([, cell]) => cell,
  );
  const fragments = messages.flatMap((message) => message.replaceAll("\\", "").split(/…|;|\(warnings?\)/));

  expect(messages).not.toEqual([]);
  expect(fragments.filter((fragment) => !source.includes(fragment.trim()))).toEqual([]);
});

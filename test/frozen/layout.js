// fixtures/frozen/<format>/<kind>/ is compiled output. docs/contributing/formats.md describes the rest.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readTree, repositoryRoot } from "../support/harness/index.js";

export const FROZEN = join(repositoryRoot, "fixtures/frozen");
export const FORMATS = readdirSync(FROZEN);

/** Each as `[format, kind]`. */
export const PROGRAMS = FORMATS.flatMap((format) =>
  readdirSync(join(FROZEN, format))
    .filter((name) => !/^(source|expected)/.test(name))
    .map((kind) => [format, kind]),
);

/** The path of `source` or `expected`: the host's own, such as `source-vite` for `vite-runner`, or else the format's. */
export function partOf(format, kind, name, extension = "") {
  const own = join(FROZEN, format, `${name}-${kind.split("-")[0]}${extension}`);
  return existsSync(own) ? own : join(FROZEN, format, name + extension);
}

export const filesOf = (format, kind) => readTree(join(FROZEN, format, kind));
export const expectedOf = (format, kind) => readFileSync(partOf(format, kind, "expected", ".txt"), "utf8");
export const formatsWith = (kind) => PROGRAMS.filter(([, each]) => each === kind).map(([format]) => format);

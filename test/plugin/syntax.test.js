import { transformSync } from "@babel/core";

const print = (code, sourceType = "module") =>
  transformSync(code, { configFile: false, babelrc: false, sourceType, plugins: ["@phase-imports/syntax"] }).code;

test.each([
  'import defer * as ns from "x";',
  'import defer * as ns from "x" with { type: "json" };',
  'import source s from "x";',
  'import source from from "x" with { type: "any" };',
  'import source from "x";',
])("prints %s back unchanged", (code) => {
  expect(print(code)).toBe(code);
});

describe.each(["module", "script"])("in a %s", (sourceType) => {
  test.each([
    'import.defer("x");',
    "import.defer(name, options);",
    'import.source("x");',
    "import.source(name, options);",
  ])("prints %s back unchanged", (code) => expect(print(code, sourceType)).toBe(code));
});

test.each([
  'import defer x from "x";',
  'import source { a } from "x";',
  "import.defer();",
  'new import.source("x");',
  "import.defer(a) = 1;",
])("rejects %s", (code) => expect(() => print(code)).toThrow(/unknown/));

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
  ['import defer x from "x";', "Only `import defer * as x from"],
  ['import source { a } from "x";', "Only `import source x from"],
  ["import.defer();", "Unexpected token"],
  ['new import.source("x");', "Cannot use new with import"],
  ["import.defer(a) = 1;", "Invalid left-hand side"],
])("rejects %s", (code, reason) => expect(() => print(code)).toThrow(reason));

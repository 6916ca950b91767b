// Times other people's Jest suites, whose tests import through barrels, with each way to load less.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createProject, readTree, writeTree } from "../../../test/harness/index.js";
import { medians, ratio } from "../measure.js";
import { installProjects } from "./install.js";

const REACT = [
  "@testing-library/dom@10.4.1",
  "@testing-library/jest-dom@6.6.3",
  "@testing-library/react@16.3.0",
  "react@18.3.1",
  "react-dom@18.3.1",
];

/** `includes` is given each test file's text. */
const SUITES = [
  {
    name: "ra-core",
    packages: [
      "ra-core@5.15.7",
      "@tanstack/react-query@5.90.2",
      "react-hook-form@7.72.0",
      "react-router@6.28.1",
      "react-router-dom@6.28.1",
    ],
    // The stories need the rest of react-admin.
    includes: (text) => !/stories|from '(ra-|react-admin|yup|zod|@hookform)/.test(text),
    jest: { moduleNameMapper: { "^ra-core$": "<rootDir>/src" } },
  },
  {
    name: "@patternfly/react-core",
    packages: ["@patternfly/react-core@6.7.0", "@testing-library/user-event@14.6.1"],
    includes: (text) => /from '(\.\.\/?|(\.\.\/)+(index|helpers|components|[A-Z]\w+(?<=\.\.\/\.\.\/\w+)))'/.test(text),
    jest: {
      moduleNameMapper: { "\\.css$": "<rootDir>/empty.js", "^(@patternfly/.*)/dist/esm/(.*)$": "$1/dist/js/$2" },
    },
  },
];

/** React Router needs these, and jsdom has none. */
const ENVIRONMENT = `
  module.exports = class extends require("jest-environment-jsdom").default {
    constructor(...args) {
      super(...args);
      Object.assign(this.global, { AbortController, AbortSignal, Headers, Request, Response, TextEncoder, fetch });
    }
  };`;

/** A sample, to keep the benchmark within minutes. */
const EVERY = 4;

const commonJS = (options) => ["@babel/transform-modules-commonjs", options];
const ours = (options) => [["@phase-imports/transform", options], commonJS({})];

/** babel-jest-boost is not on npm, so JEST_BOOST names a checkout of it. */
const contenders = (jestConfig) => ({
  plain: [commonJS({})],
  "{ barrels: true }": ours({ barrels: true }),
  "{ barrels: true, defer: true }": ours({ barrels: true, defer: true }),
  "Babel's lazy": [commonJS({ lazy: "ALL" })],
  ...(process.env.JEST_BOOST && {
    "babel-jest-boost": [[resolve(process.env.JEST_BOOST, "package/index.js"), { jestConfig }], commonJS({})],
  }),
});

function prepare({ name, includes, jest }, tools, contender) {
  const { source } = createProject({ "package.json": "{}", "empty.js": "", "environment.js": ENVIRONMENT }, { tools });
  cpSync(join(tools, name, "src"), join(source, "src"), { recursive: true });
  const tests = Object.entries(readTree(source)).filter(
    ([path, text]) => /\.(spec|test)\.tsx?$/.test(path) && includes(String(text)),
  );
  const config = {
    cacheDirectory: join(source, "../cache"),
    testEnvironment: "<rootDir>/environment.js",
    testMatch: tests.filter((_, index) => index % EVERY === 0).map(([path]) => `<rootDir>/${path}`),
    setupFilesAfterEnv: ["@testing-library/jest-dom"],
    ...jest,
  };
  const babel = {
    presets: [["@babel/preset-react", { runtime: "automatic" }], "@babel/preset-typescript"],
    plugins: contenders({ ...config, rootDir: source })[contender],
  };
  writeTree(source, {
    "jest.config.json": JSON.stringify(config),
    "babel.config.js": `module.exports = ${JSON.stringify(babel).replace('"ALL"', "() => true")};`,
  });
  return source;
}

function runSuite(cwd, tools) {
  const jest = [join(tools, ".bin/jest"), "--ci", "--runInBand", "--silent", "--json", "--outputFile", "report.json"];
  const start = performance.now();
  // A contender may fail some tests, which the report then shows.
  spawnSync(process.execPath, jest, { cwd, stdio: "ignore" });
  const time = performance.now() - start;
  const { testResults } = JSON.parse(readFileSync(join(cwd, "report.json"), "utf8"));
  const passed = testResults.flatMap(({ assertionResults }) =>
    assertionResults.filter(({ status }) => status === "passed"),
  );
  return { time, passed: passed.length };
}

export function testSuites() {
  const tools = installProjects([...SUITES, { packages: REACT }], "test-suites");
  return SUITES.flatMap((suite) => {
    const copies = Object.fromEntries(Object.keys(contenders({})).map((name) => [name, prepare(suite, tools, name)]));
    // The round that is not counted fills the cache.
    const { plain, ...others } = medians(copies, Number(process.env.ROUNDS ?? 3), (copy) => runSuite(copy, tools));
    return Object.entries(others).map(([name, { time, passed }]) => {
      const row = ratio(`${suite.name}, ${name}`, time, plain.time);
      return { ...row, detail: `${row.detail}; ${passed} / ${plain.passed} tests pass` };
    });
  });
}

// Times other people's Jest suites: as they are, with the options in Babel's configuration, and with the Jest entry.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createProject, nodeBinary, readTree, scratchRoot, writeTree } from "../../../test/support/harness/index.js";
import { execute, medians, ratio } from "../measure.js";
import { installProjects, packWorkspaces } from "./install.js";

const OPTIONS = { barrels: true, defer: true };
const PACKAGES = [
  "@testing-library/dom@10.4.1",
  "@testing-library/jest-dom@6.6.3",
  "@testing-library/react@16.3.0",
  "@testing-library/user-event@14.6.1",
  "react@18.3.1",
  "react-dom@18.3.1",
  "ra-core@5.15.7",
  "@tanstack/react-query@5.90.2",
  "react-hook-form@7.72.0",
  "react-router@6.28.1",
  "react-router-dom@6.28.1",
  "@patternfly/react-core@6.7.0",
  "@mui/material@6.5.0",
  "@mui/icons-material@6.5.0",
  "@emotion/react@11.14.0",
  "@emotion/styled@11.14.1",
];

/** React Router needs these, and jsdom has none. */
const ENVIRONMENT = `
  module.exports = class extends require("jest-environment-jsdom").default {
    constructor(...args) {
      super(...args);
      Object.assign(this.global, { AbortController, AbortSignal, Headers, Request, Response, TextEncoder, fetch });
    }
  };`;

const testsIn = (folder, includes = () => true) =>
  Object.entries(readTree(join(folder, "src")))
    .filter(([path, text]) => /\.(spec|test)\.[jt]sx?$/.test(path) && includes(String(text)))
    .map(([path]) => `<rootDir>/src/${path}`);

/** A sample, to keep the benchmark within minutes. */
const every = (step, tests) => tests.filter((_, index) => index % step === 0);

/** @param fill Puts the sources in the project's `src`, and gives its part of Jest's configuration. */
function suiteOf(tools, fill) {
  const presets = [["@babel/preset-react", { runtime: "automatic" }], "@babel/preset-typescript"];
  const babel = `module.exports = { presets: ${JSON.stringify(presets)}, plugins: [
    ...(process.env.CONTENDER === "line" ? [["@phase-imports/transform", ${JSON.stringify(OPTIONS)}]] : []),
    "@babel/transform-modules-commonjs",
  ] };`;
  const files = { "package.json": "{}", "empty.js": "", "environment.js": ENVIRONMENT, "babel.config.js": babel };
  const { source } = createProject(files, { tools });
  const config = { testEnvironment: "<rootDir>/environment.js", setupFilesAfterEnv: ["@testing-library/jest-dom"] };
  return { cwd: source, tools, config: { ...config, ...fill(source) }, contenders: ["line", "entry"] };
}

const published = (tools, name, includes, moduleNameMapper) =>
  suiteOf(tools, (source) => {
    cpSync(join(tools, name, "src"), join(source, "src"), { recursive: true });
    return { testMatch: every(4, testsIn(source, includes)), moduleNameMapper };
  });

/** Six components, each with a test that clicks it. */
function iconButtons(source) {
  for (const icon of ["Add", "Delete", "Edit", "Home", "Save", "Search"])
    writeTree(join(source, "src"), {
      [`${icon}.jsx`]: `import { Button, Tooltip } from "@mui/material"; import { ${icon} } from "@mui/icons-material";
        export default (props) => <Tooltip title="${icon}"><Button startIcon={<${icon} />} {...props} /></Tooltip>;`,
      [`${icon}.test.jsx`]: `import { fireEvent, render, screen } from "@testing-library/react"; import Button from "./${icon}";
        test("is clicked", () => {
          const onClick = jest.fn();
          render(<Button onClick={onClick} />);
          fireEvent.click(screen.getByTestId("${icon}Icon"));
          expect(onClick).toHaveBeenCalled();
        });`,
    });
  return {};
}

/** It is not on npm. JAEGER_UI names a clone to take it from, in place of GitHub. */
function jaegerUI() {
  const root = join(scratchRoot, "tools/jaeger-ui");
  const install = (...args) => execute(["npm", ...args, "--ignore-scripts", "--no-audit"], { cwd: root });
  if (!existsSync(join(root, "node_modules"))) {
    rmSync(root, { recursive: true, force: true });
    const origin = process.env.JAEGER_UI ?? "https://github.com/jaegertracing/jaeger-ui";
    execute(["git", "clone", "--depth=1", "--branch=v1.76.0", origin, root]);
    install("ci", "--force");
  }
  install("install", "--force", "--no-save", ...packWorkspaces());
  const cwd = join(root, "packages/jaeger-ui");
  const { jest } = JSON.parse(readFileSync(join(cwd, "package.json"), "utf8"));
  const config = { ...jest, reporters: ["default"], testMatch: every(13, testsIn(cwd)) };
  // Its transformer has its own Babel configuration.
  return { cwd, tools: join(root, "node_modules"), config, contenders: ["entry"] };
}

function run({ cwd, tools }, contender, cache) {
  const flags = ["--config=bench.config.cjs", "--ci", "--runInBand", "--silent", "--json", "--outputFile=report.json"];
  const preload = fileURLToPath(new URL("refuse-sockets.cjs", import.meta.url));
  const args = [
    "--require",
    preload,
    join(tools, "jest/bin/jest.js"),
    ...flags,
    `--cacheDirectory=${join(cache, contender)}`,
  ];
  const env = { ...process.env, CONTENDER: contender, NODE_EXTRA_CA_CERTS: undefined };
  const start = performance.now();
  // Some tests fail with no option too, which the report then shows.
  spawnSync(nodeBinary(24), args, { cwd, env, stdio: "ignore" });
  const time = performance.now() - start;
  return { time, passed: JSON.parse(readFileSync(join(cwd, "report.json"), "utf8")).numPassedTests };
}

function compare(name, suite, target) {
  writeTree(suite.cwd, {
    "bench.config.cjs": `const config = ${JSON.stringify(suite.config)};
      const wrap = () => require("@phase-imports/babel-plugin-transform/jest")(config, ${JSON.stringify(OPTIONS)});
      module.exports = process.env.CONTENDER === "entry" ? wrap() : config;`,
  });
  const cache = createProject({}).directory;
  const contenders = Object.fromEntries(["plain", ...suite.contenders].map((each) => [each, each]));
  // The round that is not counted fills the cache.
  const { plain, ...others } = medians(contenders, Number(process.env.ROUNDS ?? 3), (each) => run(suite, each, cache));
  return Object.entries(others).map(([contender, { time, passed }]) => {
    const row = ratio(`${name}, the ${contender}`, time, plain.time, contender === "entry" ? target : undefined);
    return { ...row, detail: `${row.detail}; ${passed} / ${plain.passed} tests pass` };
  });
}

export function testSuites() {
  const tools = installProjects([{ packages: PACKAGES }], "test-suites");
  // The stories need the rest of react-admin.
  const needsNoMore = (text) => !/stories|from '(ra-|react-admin|yup|zod|@hookform)/.test(text);
  const usesBarrel = (text) =>
    /from '(\.\.\/?|(\.\.\/)+(index|helpers|components|[A-Z]\w+(?<=\.\.\/\.\.\/\w+)))'/.test(text);
  const patternFlyFiles = { "\\.css$": "<rootDir>/empty.js", "^(@patternfly/.*)/dist/esm/(.*)$": "$1/dist/js/$2" };
  return [
    ...compare("jaeger-ui", jaegerUI(), 0.8),
    ...compare("MUI's icons", suiteOf(tools, iconButtons), 0.5),
    ...compare("ra-core", published(tools, "ra-core", needsNoMore, { "^ra-core$": "<rootDir>/src" }), 1.02),
    ...compare("PatternFly", published(tools, "@patternfly/react-core", usesBarrel, patternFlyFiles), 1.02),
  ];
}

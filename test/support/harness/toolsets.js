import { LOWEST } from "./lowest-versions.js";
import { installTools } from "./tools.js";

/** `jest` alone would bring the latest versions of these. */
const JEST_PARTS = ["cli", "config", "runner", "circus", "runtime", "resolve", "snapshot", "environment-node"]
  .map((name) => `jest-${name}`)
  .concat("jest", "babel-jest", "@jest/core", "@jest/transform");

/** Other people's tools, for test/tools. Each set has a node_modules of its own. */
const TOOLSETS = {
  plugins: [
    "@babel/core@7",
    "@babel/plugin-proposal-decorators@7",
    "@babel/plugin-syntax-import-assertions@7",
    "@babel/plugin-transform-runtime@7",
    "@babel/preset-flow@7",
    "@babel/runtime@7",
    "babel-plugin-add-import-extension@1",
    "babel-plugin-dynamic-import-node@2",
    "babel-plugin-istanbul@7",
    "babel-plugin-macros@3",
    "babel-plugin-module-resolver@5",
    "babel-plugin-react-compiler@1",
    "core-js@3",
    "import-all.macro@3",
    "proxyquire@2",
    "react-refresh@0.18",
  ],
  packages: [
    "@resvg/resvg-wasm@2",
    "lilconfig@3",
    "react-tabs@3",
    "tinypool@1",
    "underscore@1",
    "workerpool@9",
    "zod@3.25",
  ],
  lowest: [
    `babel-loader@${LOWEST["babel-loader"]}`,
    `webpack@${LOWEST.webpack}`,
    `@rspack/core@${LOWEST.rspack}`,
    `esbuild@${LOWEST.esbuild}`,
    `vite@${LOWEST.Vite}`,
    `vitest@${LOWEST.Vitest}`,
    ...JEST_PARTS.map((name) => `${name}@${LOWEST.Jest}`),
  ],
  "too-old": ["@babel/core@7.22.0", "@babel/parser@7.22.0", "esbuild@0.18.20", "webpack@5.70.0", "@rspack/core@1.2.8"],
  hooks: ["@babel/register@7", "c8@10", "import-in-the-middle@3", "tsx@4", "v8-compile-cache@2"],
  metro: [
    "@babel/core@7",
    "@babel/runtime@7",
    "@react-native/babel-preset@0.89",
    "@react-native/metro-babel-transformer@0.89",
    "hermes-compiler",
    `metro@${LOWEST.Metro}`,
  ],
  next: [`next@${LOWEST["Next.js"]}`, "react@19", "react-dom@19"],
  vite: [
    "@vitest/browser-playwright@5",
    "@vitest/coverage-v8@5",
    "playwright@1",
    "happy-dom@21",
    "jsdom@31",
    "tsdown@0.23",
    "vite@8",
    "vitest@5",
  ],
  frameworks: [
    "@babel/core@7",
    "@react-router/dev@8",
    "@react-router/node@8",
    "@react-router/serve@8",
    "@rolldown/plugin-babel",
    "@sveltejs/kit@3",
    "@sveltejs/vite-plugin-svelte@7",
    "@vitejs/plugin-react@6",
    "@vitejs/plugin-vue@6",
    "astro@7",
    "babel-plugin-react-compiler@1",
    "isbot@5",
    "preact@10",
    "react-dom@19",
    "react-router@8",
    "react@19",
    "solid-js@1",
    "svelte@5",
    "vite-plugin-solid@2",
    "vite@8",
    "vue@3",
  ],
  "vite-6": ["@vitejs/plugin-react@4", "vite@6"],
  clis: ["@commitlint/cli@20", "stylelint@18", "svgo@4", "typescript@6"],
  "jest-29": ["jest@29", "ts-jest@29", "typescript@5.8", "@swc/core@1", "@swc/jest@0.2"],
  "jest-30": ["jest@30", "ts-jest@29", "typescript@5", "@swc/core@1", "@swc/jest@0.2"],
  // The parts are named too, since the core alone would bring their latest versions.
  "babel-7.26": ["core", "generator", "parser", "preset-env", "preset-typescript", "types"]
    .map((name) => `@babel/${name}@${LOWEST.Babel}`)
    .concat("@babel/traverse@7.25.9", "@babel/template@7.25.9"),
  // For what users run beside the output for Node: a file tracer, and a parser that has `export defer`.
  tracer: [
    "@babel/core@8",
    "@babel/plugin-transform-export-namespace-from@8",
    "@babel/plugin-transform-modules-commonjs@8",
    "@vercel/nft@1",
  ],
};

/** The set's node_modules. */
export function toolset(name) {
  return installTools(name, TOOLSETS[name]);
}

export const TOOLSET_NAMES = Object.keys(TOOLSETS);

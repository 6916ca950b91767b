import { runFixtures } from "../support/fixtures.js";

runFixtures(["vite", "vite-runner", "esbuild", "esbuild-splitting", "esbuild-commonjs"]);

import { testMixedGraphsIn } from "../support/option-suites.js";

testMixedGraphsIn(["register", "webpack", "webpack-production", "rspack", "vite", "vite-runner", "esbuild"]);

/** The table of docs/guide/install.md. test/tools/lowest-versions.test.js says which test runs each. */
export const LOWEST = {
  "Node, for compiled output": ["20.19.3", "22.13.0"],
  "Node, for the register entry": ["22.22.3", "24.11.1"],
  Babel: "7.26.0",
  "babel-loader": "8.0.0",
  webpack: "5.73.0",
  rspack: "1.3.0",
  esbuild: "0.19.12",
  Vite: "8.4.2",
  Vitest: "5.0.0",
  Jest: "29.0.3",
  Metro: "0.88.2",
  "Next.js": "16.5.3",
  Yarn: "4.18.1",
  pnpm: "10.0.0",
};

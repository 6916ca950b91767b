import { babel } from "@rollup/plugin-babel";

const phaseImports = () => ({ ...babel({ babelHelpers: "bundled", include: "src/**" }), enforce: "pre" });

export default {
  root: "src",
  build: { outDir: "../dist/vite", emptyOutDir: true },
  plugins: [phaseImports()],
  // The development server scans for dependencies without plugins, and cannot follow a JavaScript source.
  optimizeDeps: { noDiscovery: true },
  // Vite bundles each worker by itself, with plugins of its own.
  worker: { format: "es", plugins: () => [phaseImports()] },
};

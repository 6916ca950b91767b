import { babel } from "@rollup/plugin-babel";

const phaseImports = () => ({ ...babel({ babelHelpers: "bundled", include: "src/**" }), enforce: "pre" });

export default {
  root: "src",
  build: { outDir: "../dist/vite", emptyOutDir: true },
  plugins: [phaseImports()],
  // Vite bundles each worker by itself, with plugins of its own.
  worker: { format: "es", plugins: () => [phaseImports()] },
};

import phaseImports from "@phase-imports/babel-plugin-transform/vite";
import react from "@vitejs/plugin-react";

export default { plugins: [phaseImports(), react()] };

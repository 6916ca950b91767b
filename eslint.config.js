import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  // Fixtures are data: many are wrong on purpose, and the rest is generated.
  { ignores: ["**/dist/", ".tmp/", "fixtures/"] },
  js.configs.recommended,
  ...typescript.configs.recommended.map((config) => ({ ...config, files: ["**/*.ts"] })),
  // `import * as` makes the build copy each of @babel/types' 1,500 exports, in every file that has it.
  {
    files: ["**/*.ts"],
    rules: {
      "@typescript-eslint/no-require-imports": ["error", { allowAsImport: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["**/*.{js,cjs,mjs,jsx}"],
    languageOptions: {
      globals: globals.node,
      // ESLint's own parser has no phase imports.
      parser: (await import("@babel/eslint-parser")).default,
      parserOptions: {
        requireConfigFile: false,
        babelOptions: { configFile: false, plugins: ["@phase-imports/syntax"], presets: ["@babel/preset-react"] },
      },
    },
  },
  // ESLint 9 does not count a use in JSX.
  { files: ["**/*.jsx"], rules: { "no-unused-vars": "off" } },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
  {
    files: ["examples/{web,vite}/**", "test/browser/**", "test/support/browser/**"],
    languageOptions: { globals: globals.browser },
  },
];

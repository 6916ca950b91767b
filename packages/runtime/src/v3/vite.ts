// Format 3: what modules call as Vite's development server and Vitest serve them.
export * from "../hosts/vite.js";

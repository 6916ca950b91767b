import { texts } from "./texts.js";

console.log("explanation.js is evaluated");

export function explain({ limit, count }) {
  return `${texts.estimate} ${Math.sqrt((6 * limit ** 2) / count).toFixed(3)}.`;
}

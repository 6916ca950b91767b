/* global self */
import source arithmetic from "./gcd.wasm";

const { gcd } = new WebAssembly.Instance(arithmetic).exports;

self.onmessage = ({ data: limit }) => {
  let count = 0;
  for (let a = 1; a <= limit; a++) for (let b = 1; b <= limit; b++) if (gcd(a, b) === 1) count++;
  self.postMessage({ limit, count });
};

const response = await fetch(new URL("./texts.json", import.meta.url));
export const texts = await response.json();

console.log("texts.js is evaluated");

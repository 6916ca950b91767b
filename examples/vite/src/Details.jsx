import "./details.css";

console.log("Details.jsx is evaluated");

export function Details({ text }) {
  return <output>That is {text}</output>;
}

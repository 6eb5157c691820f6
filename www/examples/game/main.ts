// A canvas game with a frame loop of its own. Each balloon has a button, which the loop moves along with it.

import { createGazeControl } from "ssvep-wasm/browser";

const COLOURS = { Red: "#b8453c", Amber: "#a87616", Green: "#2f8455", Blue: "#3768b8" };
const RADIUS = 80;
/** Milliseconds that a balloon takes to burst and to grow again. */
const BURST = 1500;

const canvas = document.querySelector("canvas");
const context = canvas?.getContext("2d");
if (!canvas || !context) throw new Error("this browser has no canvas");
const { width, height } = canvas;
let score = 0;

const balloons = Object.entries(COLOURS).map(([name, colour], lane) => {
  const button = document.createElement("button");
  const balloon = { button, colour, lane, poppedAt: -Infinity, probability: 0 };
  button.ariaLabel = `${name} balloon`;
  button.dataset.ssvep = "";
  button.onclick = () => {
    Object.assign(balloon, { poppedAt: performance.now(), probability: 0 });
    document.querySelector("output")?.replaceChildren(String(++score));
  };
  canvas.after(button);
  return balloon;
});

function draw(context: CanvasRenderingContext2D, time: number): void {
  context.fillStyle = "#16263b";
  context.fillRect(0, 0, width, height);
  for (const { button, colour, lane, poppedAt, probability } of balloons) {
    const x = ((lane + 0.5) * width) / balloons.length + 20 * Math.sin(time / 1700 + lane);
    const y = height / 2 + 130 * Math.sin(time / 4000 + 2 * lane);
    const grown = Math.min(Math.max((time - poppedAt) / BURST, 0), 1);
    // It swells as the control grows sure of it.
    const radius = RADIUS * grown * (1 + 0.15 * probability);

    context.fillStyle = context.strokeStyle = colour;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.beginPath();
    context.moveTo(x, y);
    context.quadraticCurveTo(x + 20, y + 1.5 * radius, x, y + 2 * radius);
    context.stroke();

    button.style.left = `${(100 * x) / width}%`;
    button.style.top = `${(100 * y) / height}%`;
    button.hidden = grown < 1;
  }
  requestAnimationFrame((next) => {
    draw(context, next);
  });
}
draw(context, performance.now());

const control = await createGazeControl({ source: { kind: "simulator" } });
control.addEventListener("progress", ({ detail: { elements, probabilities } }) => {
  for (const balloon of balloons) balloon.probability = probabilities[elements.indexOf(balloon.button)] ?? 0;
});
await control.start();

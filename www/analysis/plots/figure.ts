// Plots are SVG that carries its own colours and fonts, so that it looks the same once saved.

import { type Child, download, element, makeButton } from "../../ui/dom.js";
import { short } from "../text.js";

/** Narrower on a phone or a tablet, where the text would otherwise shrink with the plot. */
export const WIDTH = innerWidth < 960 ? 360 : 480;
/** About the width of a letter. */
export const LETTER_WIDTH = 6.5;
export const COLOURS = { background: "#171c24", line: "#333d4d", text: "#e8ecf2", muted: "#a3aebf" };

/** Pixels of a saved PNG to each unit of the plot. */
const PNG_SCALE = 3;

export interface Frame {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export interface Labels {
  title: string;
  /** What the data are, which a saved image would otherwise lose. */
  subtitle: string;
  x: string;
  y: string;
}

type Attributes = Record<string, string | number>;

export function shape(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

export function text(
  x: number,
  y: number,
  anchor: string,
  content: string,
  more: Attributes = {},
): SVGElement {
  return shape("text", { x, y, "text-anchor": anchor, fill: COLOURS.muted, ...more }, content);
}

/** About five round values from `low` to `high`. */
export function ticks(low: number, high: number): { value: number; label: string }[] {
  const rough = (high - low) / 5 || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, index) => (first + index) * step).map((value) => ({
    value,
    label: short(value),
  }));
}

/** The least and the greatest of the finite values, which may be too many to spread into a call. */
export function extent(values: readonly number[]): [low: number, high: number] {
  const finite = values.filter(Number.isFinite);
  return [
    finite.reduce((a, b) => Math.min(a, b), Infinity),
    finite.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

export function figure(labels: Labels, frame: Frame, height: number, marks: SVGElement[]): HTMLElement {
  const { title, subtitle } = labels;
  const middle = (frame.top + frame.bottom) / 2;
  const plot = shape(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${height}`,
      width: WIDTH,
      height,
      role: "img",
      "aria-label": `${title}: ${subtitle}`,
      "font-family": "system-ui, sans-serif",
      "font-size": 11,
    },
    shape("rect", { width: WIDTH, height, fill: COLOURS.background }),
    text(4, 16, "start", title, { fill: COLOURS.text, "font-size": 14, "font-weight": 600 }),
    text(4, 32, "start", subtitle, { "font-size": Math.min(11, (1.75 * WIDTH) / subtitle.length) }),
    text((frame.left + frame.right) / 2, frame.bottom + 32, "middle", labels.x),
    text(12, middle, "middle", labels.y, { transform: `rotate(-90 12 ${middle})` }),
  );
  for (const mark of marks) plot.append(mark);

  const name = title.toLowerCase().replace(/\W+/g, "-");
  const source = (): string => new XMLSerializer().serializeToString(plot);
  const save = (format: string, content: () => BlobPart | Promise<BlobPart>, type: string): HTMLElement => {
    const action = async (): Promise<void> => {
      download(`${name}.${format.toLowerCase()}`, await content(), type);
    };
    return Object.assign(makeButton(format, action, "quiet"), { ariaLabel: `Save ${title} as ${format}` });
  };
  const buttons = [
    save("PNG", () => toPng(source(), height), "image/png"),
    save("SVG", source, "image/svg+xml"),
  ];
  return element("figure", {}, plot, element("div", { className: "row" }, ...buttons));
}

async function toPng(source: string, height: number): Promise<Blob> {
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}` });
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * WIDTH, PNG_SCALE * height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

// A plot with its title, and the buttons that save it. Observable Plot does the drawing.

import * as Plot from "@observablehq/plot";
import { download, element, makeButton } from "../../ui/dom.js";

/** Narrower on a phone or a tablet, where the text would otherwise shrink with the plot. */
export const WIDTH = innerWidth < 960 ? 360 : 480;
/** About the width of a letter. */
export const LETTER_WIDTH = 6.5;
/** Room for the title and the subtitle. */
export const HEADER = 48;

const SCREEN = {
  background: "#171c24",
  ink: "#e8ecf2",
  negative: "#ff9d5c",
  positive: "#7cc4ff",
  curves: ["#62b6ff", "#f2c14e", "#5fd39a", "#ff8f85", "#c9a0ff", "#e8ecf2", "#ff9fdc", "#5ee0e6"],
};
/** Saved figures are for papers, and so on white. */
const PAPER: Theme = {
  background: "#ffffff",
  ink: "#000000",
  negative: "#c2500a",
  positive: "#0b5cad",
  curves: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#6a3d9a", "#000000", "#b8860b", "#56b4e9"],
};
export type Theme = typeof SCREEN;

/** Pixels of a saved PNG to each unit of the plot. */
const PNG_SCALE = 4;
/** Room for the key to a scale of colours. */
const KEY_HEIGHT = 44;

export interface Labels {
  title: string;
  /** What the data are, which a saved image would otherwise lose. */
  subtitle: string;
  x?: string;
  y?: string;
}

type Drawing = (theme: Theme) => Plot.PlotOptions & { height: number };

/** The value that gets the full colour: the greatest, or `least` so that mere noise stays pale. */
export const peakOf = (values: readonly number[], least: number): number =>
  values.reduce((most, value) => (value > most ? value : most), least) || 1;

/** Colours from the background at 0 to the full colour at the peak. */
export function shades(values: readonly number[], peak: number, theme: Theme): Plot.ScaleOptions {
  const from = values.some((value) => value < 0) ? 0 : 1;
  return {
    type: "linear",
    label: null,
    clamp: true,
    domain: [-peak, 0, peak].slice(from),
    range: [theme.negative, theme.background, theme.positive].slice(from),
  };
}

/** A plot that assistive technology takes as a whole. Its marks' names stay on as `data-mark`. */
export function plotImage(name: string, options: Plot.PlotOptions): ReturnType<typeof Plot.plot> {
  const plot = Plot.plot({ ...options, ariaLabel: name });
  plot.role = "img";
  for (const mark of plot.querySelectorAll<SVGElement>("[aria-label]")) {
    mark.dataset.mark = mark.ariaLabel ?? "";
    mark.ariaLabel = null;
  }
  return plot;
}

/** One SVG that carries its own title, key, colours and fonts. */
function draw({ title, subtitle, x, y }: Labels, drawing: Drawing, theme: Theme): Element {
  const options = drawing(theme);
  const hasKey = options.color?.type === "linear";
  const height = options.height + (hasKey ? KEY_HEIGHT : 0);
  const corner = { frameAnchor: "top-left", dx: 4 - (options.marginLeft ?? 0) } as const;
  const plot = plotImage(`${title}: ${subtitle}`, {
    ...options,
    width: WIDTH,
    height,
    marginTop: HEADER,
    marginBottom: (options.marginBottom ?? 0) + height - options.height,
    style: { color: theme.ink, background: theme.background, fontSize: "11px" },
    x: { label: x, labelAnchor: "center", labelArrow: false, labelOffset: 34, ...options.x },
    y: { label: y, labelAnchor: "center", labelArrow: false, ...options.y },
    marks: [
      Plot.text([title], { ...corner, dy: 4 - HEADER, fontSize: 14, fontWeight: 600 }),
      Plot.text([subtitle], { ...corner, dy: 22 - HEADER, fontSize: 10, lineWidth: WIDTH / 10.5 }),
      ...(options.marks ?? []),
    ],
  });
  // Programs that open SVG often ignore a background in its style.
  const sheet = document.createElementNS(plot.namespaceURI, "rect");
  for (const [name, value] of Object.entries({ width: WIDTH, height, fill: theme.background }))
    sheet.setAttribute(name, String(value));
  plot.prepend(sheet);
  const key =
    hasKey &&
    plot.legend("color", { width: 200, height: 36, marginTop: 4, marginLeft: 14, marginRight: 14, ticks: 4 });
  if (key) {
    key.setAttribute("x", String(WIDTH / 2 - 100));
    key.setAttribute("y", String(options.height));
    key.ariaHidden = "true";
    plot.append(key);
  }
  // Plot's styles size a plot within a page, which the page does itself.
  for (const style of plot.querySelectorAll("style")) style.remove();
  return plot;
}

export function figure(labels: Labels, drawing: Drawing): HTMLElement {
  const name = labels.title.toLowerCase().replace(/\W+/g, "-");
  const source = (): string => new XMLSerializer().serializeToString(draw(labels, drawing, PAPER));
  const saver = (format: string, content: () => BlobPart | Promise<BlobPart>, type: string): HTMLElement => {
    const save = async (): Promise<void> => {
      download(`${name}.${format.toLowerCase()}`, await content(), type);
    };
    return Object.assign(makeButton(format, save, "quiet"), {
      ariaLabel: `Save ${labels.title} as ${format}`,
    });
  };
  const buttons = [saver("PNG", () => toPng(source()), "image/png"), saver("SVG", source, "image/svg+xml")];
  return element(
    "figure",
    {},
    draw(labels, drawing, SCREEN),
    element("div", { className: "row" }, ...buttons),
  );
}

async function toPng(source: string): Promise<Blob> {
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(source)}` });
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * image.naturalWidth, PNG_SCALE * image.naturalHeight);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

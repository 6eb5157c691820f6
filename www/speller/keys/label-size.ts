// The largest type in which a label fits its key, with no word split. It lays nothing out.

/** In pixels. Where a word would need smaller type than this, its letters are narrowed first. */
const SMALLEST_PLAIN = 15;
const NARROWEST = 0.7;
/** As in keys.css. */
const LINE_HEIGHT = 1.15;
const MEASURED_AT = 100;

export interface Fit {
  /** In pixels. */
  size: number;
  /** The share of their width that the letters keep. */
  stretch: number;
}

const context = document.createElement("canvas").getContext("2d");

/** In ems. */
function widthOf(text: string): number {
  if (!context) return text.length;
  context.font = `600 ${MEASURED_AT}px system-ui, sans-serif`;
  return context.measureText(text).width / MEASURED_AT;
}

function lineCount(words: number[], space: number, width: number): number {
  let [lines, used] = [1, -space];
  for (const word of words) {
    used += space + word;
    if (used > width) [lines, used] = [lines + 1, word];
  }
  return lines;
}

export function fitLabel(text: string, width: number, height: number, largest: number): Fit {
  const [words, space] = [text.split(" ").map(widthOf), widthOf(" ")];
  const plain = width / Math.max(...words);
  let size = Math.floor(Math.min(largest, Math.max(plain, Math.min(SMALLEST_PLAIN, plain / NARROWEST))));
  const stretch = Math.min(plain / size, 1);
  while (size > 1 && lineCount(words, space, width / stretch / size + 1e-6) * LINE_HEIGHT * size > height)
    size--;
  return { size, stretch };
}

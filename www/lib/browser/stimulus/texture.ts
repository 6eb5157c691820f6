// The gentle look's texture: small patches, scattered and randomly turned.
//
// WCAG 2.3.1 allows flashes on a quarter of any 10° field, which it takes as 341 by 256 CSS pixels. The
// texture repeats with exactly that size and is fixed to the viewport. So every field holds one whole
// tile, and targets can light no more than the tile's share, however they lie, overlap or move.

const [WIDTH, HEIGHT] = [341, 256];
/** Enough under a quarter to allow for the blur of a scaled display. */
const COVERAGE = 0.18;
/** A patch is an ellipse with these half axes, in pixels. */
const [LONG, SHORT] = [5.5, 2.2];
/** Each patch takes the emptiest of so many random spots, which avoids both clumps and a grid. */
const TRIES = 12;

type Spot = readonly [x: number, y: number];

let tile: HTMLCanvasElement | undefined;

/** One tile, whose pixels are either opaque or clear. It is the same for every stimulus. */
export function textureTile(): HTMLCanvasElement {
  if (tile) return tile;
  tile = Object.assign(document.createElement("canvas"), { width: WIDTH, height: HEIGHT });
  const image = new ImageData(WIDTH, HEIGHT);
  for (const pixel of scatterPatches()) image.data[4 * pixel + 3] = 255;
  tile.getContext("2d")?.putImageData(image, 0, 0);
  return tile;
}

function scatterPatches(): Set<number> {
  let state = 1;
  const random = (): number => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
  const spots: Spot[] = [];
  const pixels = new Set<number>();
  while (pixels.size < COVERAGE * WIDTH * HEIGHT) {
    const tried = Array.from({ length: TRIES }, () => {
      const spot: Spot = [Math.floor(random() * WIDTH), Math.floor(random() * HEIGHT)];
      return { spot, room: spots.reduce((least, other) => Math.min(least, apart(spot, other)), Infinity) };
    });
    const { spot } = tried.reduce((best, next) => (next.room > best.room ? next : best));
    spots.push(spot);
    for (const pixel of patch(spot, Math.PI * random())) pixels.add(pixel);
  }
  return pixels;
}

/** The squared distance, on a tile whose opposite edges meet. */
function apart(a: Spot, b: Spot): number {
  const [across, down] = [Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])];
  return Math.min(across, WIDTH - across) ** 2 + Math.min(down, HEIGHT - down) ** 2;
}

function* patch([x, y]: Spot, angle: number): Generator<number> {
  const [cos, sin, reach] = [Math.cos(angle), Math.sin(angle), Math.floor(LONG)];
  for (let down = -reach; down <= reach; down++)
    for (let across = -reach; across <= reach; across++)
      if (Math.hypot((across * cos + down * sin) / LONG, (down * cos - across * sin) / SHORT) <= 1)
        yield ((y + down + HEIGHT) % HEIGHT) * WIDTH + ((x + across + WIDTH) % WIDTH);
}

// Which pixels of real screenshots flash, by the rule of WCAG 2.3.1.

/** Runs in the browser: the relative luminance of two PNGs, compared pixel by pixel. */
async function compare(pngs) {
  const linear = Array.from({ length: 256 }, (_, value) =>
    value / 255 <= 0.04045 ? value / 255 / 12.92 : ((value / 255 + 0.055) / 1.055) ** 2.4,
  );
  const read = async (png) => {
    const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${png}`)).blob());
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    return context.getImageData(0, 0, image.width, image.height);
  };
  const [a, b] = await Promise.all(pngs.map(read));
  const luminance = ({ data }, at) =>
    0.2126 * linear[data[4 * at]] + 0.7152 * linear[data[4 * at + 1]] + 0.0722 * linear[data[4 * at + 2]];
  const flashes = new Uint8Array(a.width * a.height).map((_, at) => {
    const [one, other] = [luminance(a, at), luminance(b, at)];
    return Math.abs(one - other) >= 0.1 && Math.min(one, other) < 0.8;
  });
  return { width: a.width, height: a.height, flashes: new TextDecoder().decode(flashes) };
}

/** Compares screenshots of a page at the flicker's two extremes. Boxes are in CSS pixels. */
export async function flashesBetween(page, screenshots) {
  const pngs = screenshots.map((png) => png.toString("base64"));
  const { width, height, flashes } = await page.evaluate(compare, pngs);
  const ratio = width / page.viewportSize().width;

  // Each entry counts the flashing pixels above it and to its left.
  const sums = new Uint32Array((width + 1) * (height + 1));
  const at = (x, y) => y * (width + 1) + x;
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      sums[at(x + 1, y + 1)] =
        flashes.charCodeAt(y * width + x) + sums[at(x, y + 1)] + sums[at(x + 1, y)] - sums[at(x, y)];
  const count = (x, y, w, h) =>
    sums[at(x + w, y + h)] - sums[at(x, y + h)] - sums[at(x + w, y)] + sums[at(x, y)];
  const inPixels = (...lengths) => lengths.map((length) => Math.round(ratio * length));

  return {
    /** The flashing area, in CSS pixels. */
    area: count(0, 0, width, height) / ratio ** 2,
    /** The share of a box that flashes. */
    shareOf(...box) {
      const [x, y, w, h] = inPixels(...box);
      return count(x, y, w, h) / (w * h);
    },
    /** The largest share of any 10° field. The rule allows a quarter. */
    worstField() {
      const [w, h] = inPixels(341, 256);
      let most = 0;
      for (let y = 0; y + h <= height; y++)
        for (let x = 0; x + w <= width; x++) most = Math.max(most, count(x, y, w, h));
      return most / (w * h);
    },
  };
}

/**
 * Runs in the browser: `greyOver(element)` is the grey that the flicker's overlay now shows over an element,
 * or `undefined` if none. It is read from the calls that colour the canvas, which is cheap enough for every
 * frame. With `paint: false` those calls draw nothing, which spares a run in virtual time their cost.
 */
export function installLight({ paint = true } = {}) {
  const { fillRect, clearRect } = CanvasRenderingContext2D.prototype;
  const isOverlay = ({ canvas }) => canvas.getRootNode().host?.localName === "ssvep-flicker";
  const lights = new Map();

  Object.assign(CanvasRenderingContext2D.prototype, {
    clearRect(...box) {
      if (isOverlay(this)) lights.clear();
      clearRect.apply(this, box);
    },
    fillRect(...box) {
      const isColouring = isOverlay(this) && this.globalCompositeOperation === "source-atop";
      if (isColouring) lights.set(String(box), { box, canvas: this.canvas, colour: this.fillStyle });
      if (paint || !isColouring) fillRect.apply(this, box);
    },
  });

  globalThis.greyOver = (element) => {
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const [across, down] = [(left + right) / 2, (top + bottom) / 2];
    const light = [...lights.values()].findLast(
      ({ box: [x, y, width, height] }) => across >= x && across < x + width && down >= y && down < y + height,
    );
    return light?.canvas.matches(":popover-open") ? parseInt(light.colour.slice(1, 3), 16) : undefined;
  };
}

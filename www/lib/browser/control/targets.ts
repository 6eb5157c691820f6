// Which elements of the page can be chosen now, and which flicker each of them has.

import { SsvepError } from "../../error.js";
import { Survey } from "../stimulus/places.js";
import { OWN } from "./dom.js";

export const MOST_TARGETS = 40;

/** Where in an element's box to test whether something covers it, as shares of its width and height. */
const PROBES = [
  [0.5, 0.5],
  [0.2, 0.2],
  [0.8, 0.2],
  [0.2, 0.8],
  [0.8, 0.8],
] as const;

/** The modal dialog that the person is in, be it the browser's kind or one that a page has built. */
export function openModal(): Element | undefined {
  const modals = [...document.querySelectorAll('dialog:modal, [aria-modal="true"]')].filter(
    (modal) => !modal.closest(`.${OWN}`) && modal.checkVisibility({ visibilityProperty: true }),
  );
  return modals.findLast((modal) => modal.contains(document.activeElement)) ?? modals.at(-1);
}

/** Whether some of the element is in view, with nothing in front of it. */
function isInSight(element: Element, survey: Survey): boolean {
  const box = survey.locate(element)?.visible;
  if (!box) return false;
  // The pointer finds neither such an element nor the hollows of a shape, but what lies behind them.
  if (getComputedStyle(element).pointerEvents === "none") return true;
  const whole = (element instanceof SVGElement && element.ownerSVGElement) || element;
  return PROBES.some(([across, down]) => {
    const hits = document.elementsFromPoint(box.x + across * box.width, box.y + down * box.height);
    const front = hits.find((hit) => !hit.closest(`.${OWN}`));
    return !front || whole.contains(front) || front.contains(element);
  });
}

/** The elements that match, are visible and are not disabled. */
export function findTargets(selector: string): Element[] {
  const [modal, survey] = [openModal(), new Survey()];
  return [...document.querySelectorAll(selector)].filter(
    (element) =>
      (modal?.contains(element) ?? true) &&
      !element.matches(":disabled") &&
      !element.closest(`[aria-disabled="true"], [inert], .${OWN}`) &&
      isInSight(element, survey),
  );
}

export function tooManyTargets(selector: string, count: number): SsvepError {
  const problem = `${count} visible elements match "${selector}", but at most ${MOST_TARGETS} can be targets at once`;
  return new SsvepError("limit-exceeded", `${problem}; hide or disable some`, {
    value: count,
    most: MOST_TARGETS,
    unit: "targets",
  });
}

/** Clicks an element as a pointer would. SVG elements have no `click`. */
export function click(element: Element): void {
  if (element instanceof HTMLElement) element.click();
  else element.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, composed: true }));
}

// The control's own elements and their styles. A constructed style sheet passes any content security policy.

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Every element that the control adds lies within one of this class. */
export const OWN = "ssvep-control";

// The class is doubled to outweigh a page's own rules for buttons and dialogs.
const STYLES = `
.${OWN}.${OWN} {
  all: revert;
  box-sizing: border-box;
  color: #fff;
  color-scheme: dark;
  font: 1rem/1.4 system-ui, sans-serif;
  & * { all: revert; box-sizing: border-box; }
  [hidden] { display: none !important; }
  & button {
    min-height: 2.75rem;
    padding: 0 1rem;
    border: 1px solid #9aa3b2;
    border-radius: 0.5rem;
    background: #2a303b;
    color: inherit;
    font: inherit;
    cursor: pointer;
    pointer-events: auto;
    &:focus-visible { outline: 3px solid #ffb224; outline-offset: 2px; }
    &.ssvep-advised { background: #fff; color: #000; font-weight: 600; }
  }
  &:is(dialog) {
    width: min(44rem, 100vw - 2rem);
    max-width: none;
    padding: 1.5rem;
    border: 1px solid #9aa3b2;
    border-radius: 0.75rem;
    background: #161a21;
    &::backdrop { background: #000a; }
    & h2 { margin: 0; font-size: 1.35rem; }
    & form { display: flex; flex-wrap: wrap; gap: 0.5rem; justify-content: end; }
  }
  &[popover] {
    width: 100%;
    height: 100%;
    padding: 0;
    border: 0;
    overflow: clip;
    background: none;
    pointer-events: none;
  }
  .ssvep-panel {
    position: absolute;
    inset: auto auto 0.5rem 0.5rem;
    display: flex;
    flex-wrap: wrap;
    gap: 0.4rem;
    align-items: center;
    max-width: min(56rem, 100% - 1rem);
    padding: 0.4rem;
    border: 1px solid #9aa3b2;
    border-radius: 0.75rem;
    background: #161a21;
    & p { flex: 1 1 auto; max-width: 36rem; margin: 0 0.5rem; }
  }
  .ssvep-wake { align-self: end; width: 8rem; height: 6rem; font-size: 1.4rem; }
  .ssvep-mark {
    position: absolute;
    border-radius: 0.3rem;
    &[data-mark="cued"] { outline: 5px solid #ffb224; outline-offset: 3px; box-shadow: 0 0 0 10px #000; }
    &[data-mark="chosen"] { outline: 5px solid #2fbf71; outline-offset: 3px; box-shadow: 0 0 0 10px #000; }
    &::after {
      position: absolute;
      top: calc(100% + 3px);
      width: calc(100% * var(--probability, 0));
      height: 6px;
      border-radius: 3px;
      background: #2fbf71;
      content: "";
    }
  }
}`;

/** Adds the styles to the document, until `signal` aborts. */
export function addStyles(signal: AbortSignal): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  signal.addEventListener("abort", () => {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet);
  });
}

// The build puts this at the start of every page. Its syntax is old, because the browsers that it is for
// may not even parse the page's own scripts. It agrees with lib/browser/oldest-browsers.ts.
if (!("showPopover" in HTMLElement.prototype && "any" in AbortSignal)) {
  document.body.insertAdjacentHTML(
    "afterbegin",
    "<style>body > :not(#too-old) { display: none !important }</style>" +
      '<p id="too-old" role="alert" style="margin: 2rem; font-size: 1.25rem">This browser is too old. ' +
      "Use at least Chrome or Edge 116, Firefox 125 or Safari 17.4 (iOS and iPadOS 17.4).</p>",
  );
}
